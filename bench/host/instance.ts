import { startChild } from './child.ts';
import type { Order, Outcome } from './runtime.ts';

export interface FunctionCode {
  /** runtime.ts as plain JavaScript: stripping its types would count towards every cold start. */
  runtime: string;
  file: string;
  memoryMb: number;
  environment: Record<string, string>;
}

export interface Invoked<T> extends Omit<Outcome, 'reply'> {
  reply: T;
  /** Since the process was asked for. Of the first invocation, this is the cold start. */
  age: number;
}

export interface Instance {
  invoke<T>(event: object): Promise<Invoked<T>>;
  collectGarbage(): Promise<Outcome>;
  stop(): Promise<void>;
}

/** The flags that Lambda's bootstrap gives Node. */
function lambdaFlags(memoryMb: number): string[] {
  const young = Math.floor(memoryMb / 10);
  return ['--expose-gc', `--max-semi-space-size=${Math.floor(young / 2)}`, `--max-old-space-size=${memoryMb - young}`];
}

/** One function instance, in a new process. */
function startInstance({ runtime, file, memoryMb, environment }: FunctionCode): Instance {
  const startedAt = performance.now();
  const child = startChild([...lambdaFlags(memoryMb), runtime, file], environment);
  const order = (message: Order): Promise<Outcome> => child.ask(message);
  return {
    async invoke(event) {
      const outcome = await order({ event: JSON.stringify(event) });
      return { ...outcome, age: performance.now() - startedAt, reply: JSON.parse(outcome.reply) };
    },
    collectGarbage: () => order({ collectGarbage: true }),
    stop: child.stop,
  };
}

export async function withInstance<T>(code: FunctionCode, use: (instance: Instance) => Promise<T>): Promise<T> {
  const instance = startInstance(code);
  try {
    return await use(instance);
  } finally {
    await instance.stop();
  }
}
