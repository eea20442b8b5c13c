import { memoryTable, storesOn, type Table } from 'mcp-drawbridge/bridge';
import { storeContract } from 'mcp-drawbridge/bridge/contract';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { allItems } from '../../lib/stores/table.ts';
import { startDynamo } from '../support/dynamo.ts';
import { findProgram } from '../support/programs.ts';
import { startDynamoDbLocal } from './dynamodb-local.ts';

const java = findProgram('the store tests on DynamoDB Local', ['java']);

/** As when every reply is lost once, and the SDK sends the request again. */
function resending(table: Table): Table {
  const twice =
    (write) =>
    (...input) =>
      write(...input).then(() => write(...input));
  return { ...table, put: twice(table.put), update: twice(table.update), delete: twice(table.delete) };
}

const databases = {
  memory: async () => ({ table: memoryTable() }),
  'memory, with every write resent': async () => ({ table: resending(memoryTable()) }),
  dynalite: startDynamo,
  ...(java && { 'DynamoDB Local': () => startDynamoDbLocal(java) }),
};

describe.each(Object.entries(databases))('on %s', (_, start) => {
  let database: { table: Table; stop?: () => unknown };
  beforeAll(async () => {
    database = await start();
  });
  afterAll(() => database?.stop?.());

  for (const { name, run } of storeContract((now) => storesOn(database.table, now))) it(name, run);

  it('a query keeps to its prefix and position, across pages', async () => {
    const { table } = database;
    for (const sk of ['a#1', 'b#1', 'b#2', 'b#3', 'b#😀', 'c#1']) await table.put({ pk: 'query', sk });
    const keys = async (options) =>
      (await Array.fromAsync(allItems((paging) => table.query('query', { ...options, ...paging, limit: 2 }))))
        .map(({ sk }) => sk)
        .join(' ');
    expect(await keys({})).toBe('a#1 b#1 b#2 b#3 b#😀 c#1');
    expect(await keys({ prefix: 'b#' })).toBe('b#1 b#2 b#3 b#😀');
    expect(await keys({ prefix: 'b#', after: 'b#2' })).toBe('b#3 b#😀');
    expect(await keys({ prefix: 'b#', after: 'c' })).toBe('');
  });

  it('a record from a later format is an outage, not a missing record', async () => {
    await database.table.put({ pk: 'client#future', sk: 'client', format: 2 });
    await expect(storesOn(database.table).clients.get('future')).rejects.toMatchObject({
      name: 'StoreUnavailableError',
    });
    await database.table.delete({ pk: 'client#future', sk: 'client' });
  });
});

it('the contract fails stores that ignore conditions', async () => {
  const table = memoryTable();
  const careless = { ...table, update: (key, change) => table.update(key, change) };
  const results = await Promise.allSettled(storeContract((now) => storesOn(careless, now)).map(({ run }) => run()));
  expect(results.filter(({ status }) => status === 'rejected').length).toBeGreaterThanOrEqual(8);
});
