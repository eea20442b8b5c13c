import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { extname } from 'node:path';
import type { Synthesis } from '../infra/synthesize.ts';
import { OFFLINE_ENVIRONMENT } from './aws/account.ts';

export interface BuildRequest {
  folder: string;
  outdir: string;
  /** Added to every function's environment in the template. */
  environment?: Record<string, string>;
}

export interface Build extends Synthesis {
  /** The path of the Lambda runtime as plain JavaScript. */
  runtime: string;
}

export type BuildReply = { build: Build } | { problem: string };

// The user's files see no other variable of this shell, so one that Lambda would lack is missed at once.
const INHERITED = /^(PATH|HOME|TMPDIR|TEMP|TMP|SYSTEMROOT|ESBUILD_BINARY_PATH)$/i;
const HAS_PROCESS_GROUPS = process.platform !== 'win32';

/** Ends the build together with what it started: esbuild, and the process that loads the user's files. */
function kill(child: ChildProcess): void {
  try {
    if (child.pid) process.kill(HAS_PROCESS_GROUPS ? -child.pid : child.pid, 'SIGKILL');
  } catch {
    // They have all ended already.
  }
}

/** Bundles the folder and synthesizes its stacks. A mistake in the folder is thrown with a complete message. */
export async function runBuild(request: BuildRequest, signal: AbortSignal): Promise<Build> {
  signal.throwIfAborted();
  const inherited = Object.entries(process.env).filter(([name]) => INHERITED.test(name));
  const child = fork(new URL(`./build-process${extname(import.meta.url)}`, import.meta.url), {
    env: { ...Object.fromEntries(inherited), ...OFFLINE_ENVIRONMENT, CDK_DISABLE_CLI_TELEMETRY: 'true' },
    execArgv: [],
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    detached: HAS_PROCESS_GROUPS,
  });
  let reply: BuildReply | undefined;
  let errors = '';
  const abandon = (): void => kill(child);
  signal.addEventListener('abort', abandon);
  child.stderr?.on('data', (chunk: Buffer) => {
    errors = (errors + chunk).slice(-2000);
  });
  child.on('message', (message) => {
    reply = message as BuildReply;
  });
  child.on('exit', abandon).send(request, () => {});
  await once(child, 'close').finally(() => signal.removeEventListener('abort', abandon));
  signal.throwIfAborted();
  if (reply && 'build' in reply) return reply.build;
  throw new Error(reply?.problem ?? `The build ended unexpectedly. ${errors.trim()}`);
}
