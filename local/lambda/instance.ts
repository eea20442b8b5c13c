import { randomUUID } from 'node:crypto';
import { Worker } from 'node:worker_threads';
import { countLoad } from './load.ts';
import type { InstanceData, InstanceMessage, InvokeMessage } from './messages.ts';

/** One `AWS::Lambda::Function`, ready to run. */
export interface FunctionCode extends Omit<InstanceData, 'thawed'> {
  name: string;
  /** runtime.ts as plain JavaScript. */
  runtime: string;
  environment: Record<string, string>;
  timeoutSeconds: number;
  memoryMb: number;
}

export type OnChunk = (chunk: Buffer) => void;
export type OnOutput = (stream: 'stdout' | 'stderr', text: string) => void;

export interface Instance {
  /** Rejects if the bundle does not load. */
  ready: Promise<unknown>;
  /** Gives a plain handler's result as JSON. A streaming handler gives nothing, and its bytes go to `onChunk`. */
  invoke(event: string, onChunk?: OnChunk): Promise<string | undefined>;
  readonly alive: boolean;
  stop(): Promise<void>;
}

// Lambda allows 10 s, with a processor to itself. Here a burst of cold starts shares a few.
const INIT_SECONDS = 60;

export function startInstance(code: FunctionCode, onOutput: OnOutput): Instance {
  const thawed = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(code.runtime, {
    workerData: { file: code.file, exportName: code.exportName, arn: code.arn, thawed } satisfies InstanceData,
    env: { ...code.environment, AWS_LAMBDA_LOG_STREAM_NAME: randomUUID() },
    execArgv: [],
    // With a larger young generation, running out of memory ends the whole process and not just this thread.
    resourceLimits: { maxOldGenerationSizeMb: code.memoryMb, maxYoungGenerationSizeMb: 12 },
  });
  let alive = true;
  let awaited: { resolve(result?: string): void; reject(error: Error): void; onChunk?: OnChunk } | undefined;

  async function die(reason: string): Promise<void> {
    alive = false;
    awaited?.reject(new Error(reason));
    await worker.terminate();
  }

  function outcome(seconds: number, onChunk?: OnChunk): Promise<string | undefined> {
    const timer = setTimeout(() => die(`Task timed out after ${seconds} seconds`), seconds * 1000);
    return new Promise<string | undefined>((resolve, reject) => {
      awaited = { resolve, reject, onChunk };
    }).finally(() => {
      clearTimeout(timer);
      awaited = undefined;
    });
  }

  worker.on('message', (message: InstanceMessage) => {
    if (message.kind === 'output') onOutput(message.stream, message.text);
    else if (message.kind === 'chunk') awaited?.onChunk?.(Buffer.from(message.bytes));
    else if (message.kind === 'failed') awaited?.reject(new Error(message.reason));
    else awaited?.resolve(message.kind === 'done' ? message.result : undefined);
  });
  worker.on('error', (error: Error) => die(error?.stack ?? String(error)));
  worker.on('exit', (status) => die(`Runtime exited with status ${status}`));

  return {
    ready: outcome(INIT_SECONDS).finally(countLoad(worker.performance, 'loading')),
    invoke(event, onChunk) {
      const deadline = Date.now() + code.timeoutSeconds * 1000;
      // Thawed first: a quick invocation could otherwise end before the thaw, and never freeze.
      Atomics.store(thawed, 0, 1);
      Atomics.notify(thawed, 0);
      worker.postMessage({ requestId: randomUUID(), event, deadline } satisfies InvokeMessage);
      return outcome(code.timeoutSeconds, onChunk).finally(countLoad(worker.performance, 'invocation'));
    },
    get alive() {
      return alive;
    },
    stop: () => die('The runner stopped'),
  };
}
