// Lambda's runtime at its barest, the same for every bundle: JSON in, the handler, JSON out.
import { createRequire } from 'node:module';

export type Order = { event: string } | { collectGarbage: true };

export interface Outcome {
  reply: string;
  /** From the event's text to the reply's text. */
  milliseconds: number;
  /** The processor time of the whole process so far. */
  cpuMilliseconds: number;
  rssBytes: number;
  heapBytes: number;
}

const TIMEOUT = 900_000;
const file = process.argv[2] as string;
const { handler } = createRequire(file)(file) as { handler(event: unknown, context: object): Promise<unknown> };
let count = 0;

async function invoke(event: string): Promise<string> {
  const deadline = Date.now() + TIMEOUT;
  const context = { awsRequestId: String(++count), getRemainingTimeInMillis: (): number => deadline - Date.now() };
  return JSON.stringify(await handler(JSON.parse(event), context));
}

process.on('message', async (order: Order) => {
  if ('collectGarbage' in order) gc?.();
  const start = performance.now();
  const reply = 'event' in order ? await invoke(order.event) : 'null';
  const milliseconds = performance.now() - start;
  const { user, system } = process.cpuUsage();
  const { rss: rssBytes, heapUsed: heapBytes } = process.memoryUsage();
  process.send?.({
    reply,
    milliseconds,
    cpuMilliseconds: (user + system) / 1000,
    rssBytes,
    heapBytes,
  } satisfies Outcome);
});
process.on('disconnect', () => process.exit());
