import { expect, it } from 'vitest';
import { bridgeOnBench } from '../simulation/bridge.ts';
import { authorize } from '../support/sign-in.ts';

async function signInWithProfileOf(bytes: number) {
  const bench = bridgeOnBench();
  bench.provider.settings.intercept = (path) =>
    path === '/api/me' ? Response.json({ id: 'alice', email: 'x'.repeat(bytes) }) : undefined;
  const { searchParams } = (await authorize(bench)).reply;
  const largestRow = Math.max(...(await bench.table.scan()).items.map((row) => JSON.stringify(row).length));
  return { hasCode: searchParams.has('code'), error: searchParams.get('error_description'), largestRow };
}

it('stores the largest account that it admits within DynamoDB’s 400 KB', async () => {
  const { hasCode, largestRow } = await signInWithProfileOf(255_000);
  expect([hasCode, largestRow > 255_000, largestRow < 350_000]).toEqual([true, true, true]);
});

it('names the limit to a user whose account would not fit', async () => {
  expect(await signInWithProfileOf(320_000)).toMatchObject({
    hasCode: false,
    error: 'The profile and tokens from Acme exceed the limit of 256000 bytes.',
  });
});
