import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';

/** The command that opens `url`, or nothing where there is no browser. No shell ever sees the URL. */
export function browserCommand(url: string, variables: NodeJS.ProcessEnv, platform: string): string[] | undefined {
  const chosen = variables.BROWSER?.trim();
  if (chosen === 'none') return undefined;
  if (chosen) {
    const quotedWords = Array.from(chosen.matchAll(/"([^"]*)"|'([^']*)'|(\S+)/g), (word) => word.slice(1).join(''));
    const words = existsSync(chosen) ? [chosen] : quotedWords;
    return chosen.includes('%s') ? words.map((word) => word.replace('%s', () => url)) : [...words, url];
  }
  if (platform === 'darwin') return ['open', url];
  if (platform === 'win32') return ['rundll32', 'url.dll,FileProtocolHandler', url];
  // Desktop hosts start their servers without DISPLAY, so only a remote shell is taken to have no screen.
  return variables.SSH_CONNECTION && !variables.DISPLAY ? undefined : ['xdg-open', url];
}

/** A failure is no error: the link is printed as well. */
export function openBrowser(url: URL, variables: NodeJS.ProcessEnv): void {
  const [command, ...args] = browserCommand(url.href, variables, process.platform) ?? [];
  if (!command) return;
  spawn(command, args, { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}
