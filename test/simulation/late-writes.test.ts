import { expect, it } from 'vitest';
import { authorize, callTool, postForm, refresh } from '../support/sign-in.ts';
import { bridgeOnBench } from './bridge.ts';

/** Keeps each write, to apply it again as DynamoDB may a request that the SDK gave up on and resent. */
function benchWithEchoes() {
  const writes: (() => Promise<unknown>)[] = [];
  const bench = bridgeOnBench((table) => {
    const echoed =
      (write) =>
      (...args) => {
        writes.push(() => write(...args));
        return write(...args);
      };
    return { ...table, put: echoed(table.put), update: echoed(table.update) };
  });
  return { bench, writesSoFar: () => [...writes] };
}

it('a revoked grant and its code stay dead when the writes that made them arrive again', async () => {
  const { bench, writesSoFar } = benchWithEchoes();
  const { clientId, fields } = await authorize(bench);
  const { body } = await postForm(bench, '/token', fields);
  const echoes = writesSoFar();
  await postForm(bench, '/revoke', { client_id: clientId, token: body.refresh_token });
  for (const echo of echoes) await echo();
  expect([
    (await callTool(bench, body.access_token, 'whoami')).status,
    (await refresh(bench, { clientId, refreshToken: body.refresh_token })).status,
    (await postForm(bench, '/token', fields)).status,
  ]).toEqual([401, 400, 400]);
});
