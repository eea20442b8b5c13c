import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect } from 'vitest';
import { startProvider } from '../support/provider.ts';
import { startRunner, type TestRunner } from '../support/runner.ts';
import { callTool, type Target } from '../support/sign-in.ts';

export const FIXTURE = join(import.meta.dirname, 'fixture');

type World = TestRunner & { provider: Awaited<ReturnType<typeof startProvider>> };

/** The fixture on the runner, with its provider, for one test file. `setUp` gives defineAuth's options and variables. */
export function useRunner(
  setUp: (provider: World['provider']) => { options?: object; env?: object } | Promise<object> = () => ({}),
) {
  const world = {} as World;
  beforeAll(async () => {
    world.provider = await startProvider();
    const { options = {}, env } = await setUp(world.provider);
    const variables = { ...world.provider.env, AUTH_OPTIONS: JSON.stringify(options), ...env };
    Object.assign(world, await startRunner({ folder: FIXTURE, env: variables }));
  });
  beforeEach(() => world.provider.reset());
  afterAll(async () => {
    await world.provider.stop();
    await world.stop?.();
    const logs = world.logs?.() ?? '';
    const leak = /db(at|rt|ac|cs)1_|upstream-(access|refresh|code)-|secret-value|provider prose/;
    expect(logs.split('\n').filter((line) => leak.test(line))).toEqual([]);
  });
  return world;
}

/** Whom the provider takes this access token for, or the HTTP status if the call is refused. */
export async function whoami(target: Target, accessToken: string) {
  const { status, body } = await callTool(target, accessToken, 'whoami');
  if (status !== 200) return status;
  const [{ text }] = body.result.content;
  return body.result.isError ? text : JSON.parse(text).id;
}

export const failure = ({ status, body }) => `${status} ${body?.error}`;

export const basic = (id: string, secret: string) => ({ authorization: `Basic ${btoa(`${id}:${secret}`)}` });

export const times = <T>(count: number, run: (index: number) => Promise<T>) =>
  Promise.all(Array.from({ length: count }, (_, index) => run(index)));

export const tokensOf = ({ body }, clientId: string) => ({
  clientId,
  accessToken: body.access_token,
  refreshToken: body.refresh_token,
});
