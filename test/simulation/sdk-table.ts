import { AsyncLocalStorage } from 'node:async_hooks';
import { marshall, unmarshall } from '@aws-sdk/util-dynamodb';
import { dynamoTable } from '../../lib/stores/dynamo-table.ts';
import type { Table } from '../../lib/stores/table.ts';
import { type Operation, sendOnce, tableOf } from './faulty-table.ts';
import type { Instance } from './fleet.ts';
import type { World } from './world.ts';

const NAME = 'simulated';
const current = new AsyncLocalStorage<Operation>();

const answer = (body: object, statusCode = 200) => ({
  response: { statusCode, headers: {}, body: Buffer.from(JSON.stringify(body)) },
});
const refusal = (type: string) => answer({ __type: `com.amazonaws.dynamodb.v20120810#${type}` }, 400);

const tableBehind = (handle: (request) => Promise<unknown>) =>
  dynamoTable(NAME, {
    endpoint: 'http://127.0.0.1',
    region: 'us-east-1',
    credentials: { accessKeyId: 'local', secretAccessKey: 'local' },
    requestHandler: { handle },
  });

/** The SDK reads files at its first request, which must not happen in virtual time. */
export const warmUpSdk = () => tableBehind(async () => answer({})).scan();

/**
 * The real `dynamoTable` and AWS SDK, with the simulated network in place of HTTP. The operation travels beside its
 * request, so that no expression has to be parsed here; the store tests run those on DynamoDB servers.
 */
export function sdkTable(world: World, instance: Instance): Table {
  const { random, count } = world.time;
  const table = tableBehind(async ({ body }) => {
    let operation = current.getStore();
    let unprocessed = [];
    if (operation.method === 'get') {
      const { Keys } = JSON.parse(typeof body === 'string' ? body : new TextDecoder().decode(body)).RequestItems[NAME];
      unprocessed = Keys.filter(() => world.weather.isStormy() && random.chance(0.35));
      if (unprocessed.length > 0) count('fault: store, unprocessed keys');
      const keys = Keys.filter((key) => !unprocessed.includes(key)).map((key) => unmarshall(key));
      operation = { method: 'get', args: [keys] };
    }
    const reply = await sendOnce(world, instance, operation);
    count('requests: through the AWS SDK');
    if ('result' in reply) return encode(operation, reply.result, unprocessed);
    if (reply.failure === 'throttled') return refusal('ThrottlingException');
    throw Object.assign(new Error(), reply.failure === 'reset' ? { code: 'ECONNRESET' } : { name: 'TimeoutError' });
  });
  return tableOf((operation) => current.run(operation, () => table[operation.method](...operation.args)));
}

function encode({ method }: Operation, result, Keys: object[]) {
  if (!result) return refusal('ConditionalCheckFailedException');
  const items = (rows) => rows.filter(Boolean).map((row) => marshall(row));
  if (method === 'get') {
    const UnprocessedKeys = Keys.length > 0 ? { [NAME]: { Keys } } : {};
    return answer({ Responses: { [NAME]: items(result).reverse() }, UnprocessedKeys });
  }
  if (method === 'update') return answer({ Attributes: marshall(result) });
  return answer(result === true ? {} : { Items: items(result.items) });
}
