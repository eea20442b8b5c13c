import { textOf } from 'mcp-drawbridge/testing';
import { readyMade } from '../servers/ready-made.ts';
import { MIB } from './trial.ts';

type Client = Pick<Awaited<ReturnType<typeof readyMade>>, 'callTool' | 'call'>;

/** Ten times the largest file. Where it is only declared, a tool that downloads the file gets another answer. */
export const TOO_LARGE = 160 * MIB;

/** JSON with each long list or text replaced by its length, so that an `answer` can check where it was cut. */
const counted = (result: unknown) =>
  JSON.stringify(result, (_, value) => {
    if (Array.isArray(value) && value.length > 10) return `${value.length} items`;
    return typeof value === 'string' && value.length > 200 ? `${value.length} characters` : value;
  });

export async function outcome(client: Pick<Client, 'callTool'>, tool: string, input: object) {
  const result = await client.callTool(tool, input);
  return result.isError ? `error: ${textOf(result)}` : `result: ${counted(JSON.parse(textOf(result)))}`;
}

/** `routes` is a function, since every trial's process loads all the trials. */
export const calling = (server: string, tool: string, input: object, routes: () => object) => async () =>
  outcome(await readyMade(server, routes()), tool, input);

/** Follows `nextCursor`, and gives how many items came under `field` and what the last page said. */
export async function lastPage(client: Client, tool: string, field: string, input: object) {
  let [count, cursor] = [0, undefined];
  for (let pages = 0; pages < 1000; pages++) {
    const page = await client.call(tool, { ...input, cursor });
    [count, cursor] = [count + page[field].length, page.nextCursor];
    if (!cursor) return `result: ${count} in all, ending in ${counted(page)}`;
  }
  return 'endless';
}
