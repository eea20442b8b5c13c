import { expect, it } from 'vitest';
import { refresh, signIn } from '../support/sign-in.ts';
import { bridgeOnBench } from './bridge.ts';

it.each(['key', 'credentials'])('a %s function that fails is a 503, and costs no refresh token', async (secret) => {
  const bench = bridgeOnBench();
  const held = await signIn(bench);
  await bench.clock.sleep(2 * 3600_000);
  const cutOff = bench.instance({ [secret]: () => Promise.reject(new Error('The vault is sealed')) });
  const { status, body } = await refresh(cutOff, held);
  expect([status, body.error]).toEqual([503, 'temporarily_unavailable']);
  expect((await refresh(bench, held)).status).toBe(200);
});
