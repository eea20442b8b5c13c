import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { delimiter } from 'node:path';
import { promisify } from 'node:util';
import { onTestFinished, vi } from 'vitest';

/** A new terminal's variables: nothing that npm or the test runner added, and so the machine's own Node. */
export const TERMINAL = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_|INIT_CWD$|NODE(_ENV|_PATH|_OPTIONS)?$|VITEST)/.test(name)),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_update_notifier: 'false',
  npm_config_prefer_offline: 'true',
};

/** Gives stdout, or throws with all the output. */
export async function run(cwd: string, command: string, ...args: string[]) {
  try {
    return (await promisify(execFile)(command, args, { cwd, env: TERMINAL, maxBuffer: 1e8 })).stdout;
  } catch (error) {
    throw new Error(`${command} ${args.join(' ')} failed in ${cwd}:\n${error.stdout}\n${error.stderr}`);
  }
}

/** Starts a command that serves until the test ends, and gives the origin that it prints. */
export async function startDev(cwd: string, [command, ...args]: string[], env = {}) {
  const child = spawn(command, args, { cwd, env: { ...TERMINAL, ...env } });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const closed = once(child, 'close');
  onTestFinished(async () => {
    child.kill();
    await closed;
  });
  const url = /MCP URL +(\S+)\/mcp/;
  await vi.waitUntil(() => child.exitCode !== null || url.test(output), { timeout: 300_000, interval: 200 });
  const origin = url.exec(output)?.[1];
  if (!origin) throw new Error(`It ended without serving:\n${output}`);
  return { origin, output: () => output };
}
