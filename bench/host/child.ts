import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** A Node process that answers one message at a time, and ends by itself if we die. */
export interface Child {
  ask<T>(message: object): Promise<T>;
  stop(): Promise<void>;
}

export function startChild(args: string[], env: NodeJS.ProcessEnv): Child {
  const child = spawn(process.execPath, args, { env, stdio: ['ignore', 'ignore', 'pipe', 'ipc'] });
  let errors = '';
  child.stderr?.on('data', (text) => (errors += text));
  const exited = once(child, 'exit');
  let fail: (error: Error) => void = () => {};
  void exited.then(() => fail(new Error(`node ${args.join(' ')} ended:\n${errors}`)));
  return {
    ask: <T>(message: object) =>
      new Promise<T>((resolve, reject) => {
        fail = reject;
        child.once('message', (answer) => resolve(answer as T));
        child.send(message, (error) => error && reject(error));
      }),
    async stop() {
      child.kill();
      await exited;
    },
  };
}
