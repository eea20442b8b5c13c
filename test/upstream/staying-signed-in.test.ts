import { PutSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { describe, expect, it, vi } from 'vitest';
import { allItems } from '../../lib/stores/table.ts';
import { failure, times, tokensOf, useRunner, whoami } from '../oauth/world.ts';
import { PROVIDER_CREDENTIALS } from '../support/provider.ts';
import { callTool, refresh, signIn } from '../support/sign-in.ts';

const world = useRunner();
const refreshes = () => world.provider.count('refresh_token');
const eventually = (check) => vi.waitFor(check, { timeout: 15_000, interval: 200 });

/** Signs in with an upstream token that has expired by the time this returns. Later ones last an hour. */
async function signInExpired(user: string) {
  world.provider.settings.expiresIn = 2;
  const held = await signIn(world, { user });
  const expiredAt = Date.now() + 2000;
  world.provider.settings.expiresIn = 3600;
  await vi.waitUntil(() => Date.now() > expiredAt, { timeout: 5000 });
  return held;
}

const failRefreshes = (status: number, body = {}, headers = {}) => {
  world.provider.settings.intercept = (path) =>
    path === '/token' ? Response.json(body, { status, headers }) : undefined;
};

describe('one refresh at a time', () => {
  it('serves 50 calls, a client refresh and two sweepers on one expired, single-use token', async () => {
    const held = await signInExpired('crowd');
    // The provider answers only once other instances have been seen to want the lease too.
    world.awsCalls.length = 0;
    const contenders = () =>
      new Set(world.awsCalls.filter(({ action }) => action.endsWith('BatchGetItem')).map((call) => call.function));
    world.provider.settings.intercept = async (path) => {
      if (path === '/token')
        await vi.waitUntil(() => contenders().size >= 3, { timeout: 12_000 }).catch(() => undefined);
      return undefined;
    };
    const [, , renewed, results] = await Promise.all([
      world.sweep(),
      world.sweep(),
      refresh(world, held),
      times(50, () => whoami(world, held.accessToken)),
    ]);
    expect(results).toEqual(Array(50).fill('crowd'));
    expect(renewed.status).toBe(200);
    expect(refreshes()).toBe(1);
    expect([...contenders()].sort()).toEqual(['mcp', 'sweeper', 'token']);
  });

  it('also when only the provider knows that the token has expired', async () => {
    const held = await signIn(world, { user: 'surprised' });
    world.provider.expireAccessTokens('surprised');
    expect(await times(10, () => whoami(world, held.accessToken))).toEqual(Array(10).fill('surprised'));
    expect(refreshes()).toBe(1);
  });

  it('also when every reply of the store is lost once', async () => {
    const held = await signIn(world, { user: 'unlucky' });
    world.provider.expireAccessTokens('unlucky');
    const seen = new Set<string>();
    const unhook = world.onAwsCall(({ action, input }) => {
      const isFirst = action === 'dynamodb:UpdateItem' && seen.size < seen.add(JSON.stringify(input)).size;
      return isFirst ? 'lose-reply' : undefined;
    });
    const results = [
      await whoami(world, held.accessToken),
      (await refresh(world, held)).status,
      await whoami(world, (await signIn(world)).accessToken),
    ];
    unhook();
    expect([results, refreshes()]).toEqual([['unlucky', 200, 'alice'], 1]);
  });
});

describe('what providers issue', () => {
  it('keeps the refresh token when a refresh or a later sign-in returns none', async () => {
    world.provider.settings.refreshTokens = 'keep';
    const held = await signIn(world, { user: 'google' });
    world.provider.settings.refreshTokens = 'none';
    await signIn(world, { user: 'google' });
    for (let hour = 0; hour < 2; hour++) {
      world.provider.expireAccessTokens('google');
      expect(await whoami(world, held.accessToken)).toBe('google');
    }
    expect(refreshes()).toBe(2);
  });

  it('may never expire, and our own token still refreshes', async () => {
    Object.assign(world.provider.settings, { expiresIn: undefined, refreshTokens: 'none' });
    const held = await signIn(world, { user: 'github' });
    expect(await whoami(world, tokensOf(await refresh(world, held), held.clientId).accessToken)).toBe('github');
  });

  it('may be 12 kB, while our tokens and cookies stay small and the table shows none of them', async () => {
    world.provider.settings.tokenBytes = 9000;
    const held = await signIn(world, { user: 'entra' });
    expect(await whoami(world, held.accessToken)).toBe('entra');
    expect(
      [held.accessToken, held.refreshToken, ...held.agent.jarFor(world.origin).values()].join('').length,
    ).toBeLessThan(300);
    const dump = JSON.stringify(await Array.fromAsync(allItems(world.table.scan)));
    for (const secret of [
      ...world.provider.secrets(),
      held.accessToken.slice(-30),
      held.refreshToken.slice(-30),
      '@example.com',
    ]) {
      expect(dump).not.toContain(secret);
    }
  });
});

describe('a dead grant', () => {
  it('is a 401 on that very call, ends all the user’s clients, and a new sign-in revives none', async () => {
    const [held, other, bystander] = [
      await signIn(world, { user: 'gone' }),
      await signIn(world, { user: 'gone' }),
      await signIn(world),
    ];
    world.provider.endGrants('gone');
    const { status, headers } = await callTool(world, held.accessToken, 'whoami');
    expect([status, headers.get('www-authenticate')]).toEqual([
      401,
      expect.stringMatching(/invalid_token.*resource_metadata/),
    ]);
    expect(await whoami(world, (await signIn(world, { user: 'gone' })).accessToken)).toBe('gone');
    expect([failure(await refresh(world, held)), await whoami(world, other.accessToken)]).toEqual([
      '400 invalid_grant',
      401,
    ]);
    expect(await whoami(world, bystander.accessToken)).toBe('alice');
  });

  it('is invalid_grant on refresh, in our own words', async () => {
    const held = await signInExpired('lapsed');
    world.provider.endGrants('lapsed');
    const reply = await refresh(world, held);
    expect([failure(reply), reply.text.includes('prose')]).toEqual(['400 invalid_grant', false]);
    expect(await whoami(world, held.accessToken)).toBe(401);
  });

  it.each(['rotate', 'none'])('is told from one route’s 401 (refresh tokens: %s)', async (refreshTokens) => {
    Object.assign(world.provider.settings, { expiresIn: undefined, refreshTokens });
    const user = `picky-${refreshTokens}`;
    const { accessToken } = await signIn(world, { user });
    const { status, body } = await callTool(world, accessToken, 'forbidden');
    expect([status, body.result.isError, await whoami(world, accessToken)]).toEqual([200, true, user]);
    world.provider.endGrants(user);
    expect(await whoami(world, accessToken)).toBe(401);
  });
});

describe('nobody is signed out', () => {
  it.each([500, 429])('by a provider that answers %i', async (status) => {
    const held = await signInExpired(`outage-${status}`);
    failRefreshes(status, { error: 'invalid_grant', error_description: 'provider prose' });
    const reply = await refresh(world, held);
    expect([failure(reply), Number(reply.headers.get('retry-after')) <= 2]).toEqual([
      '503 temporarily_unavailable',
      true,
    ]);
    expect(await whoami(world, held.accessToken)).toMatch(/temporarily unavailable.*still signed in/);
    world.provider.settings.intercept = undefined;
    await eventually(async () => expect((await refresh(world, held)).status).toBe(200));
    expect(await whoami(world, held.accessToken)).toBe(`outage-${status}`);
  });

  it('and a time that the provider names holds for every instance', async () => {
    const held = await signInExpired('throttled');
    failRefreshes(429, {}, { 'retry-after': '120' });
    await times(5, () => whoami(world, held.accessToken));
    expect(Number((await refresh(world, held)).headers.get('retry-after'))).toBeGreaterThan(60);
    expect(refreshes()).toBe(1);
  });

  it('by a wrong secret, and the right one is picked up without a deploy', async () => {
    const held = await signInExpired('patient');
    world.provider.settings.clientSecret = 'rotated-secret-value';
    expect(await whoami(world, held.accessToken)).toMatch(/operator must correct it/);
    expect(failure(await refresh(world, held))).toBe('503 temporarily_unavailable');
    expect(world.logs()).toContain('"ProviderConfigurationErrors":1');

    const SecretId = world.deployment.build.names.credentialsSecret;
    const SecretString = JSON.stringify({
      client_id: PROVIDER_CREDENTIALS.clientId,
      client_secret: ' rotated-secret-value\n',
    });
    await new SecretsManagerClient(world.awsConfig).send(new PutSecretValueCommand({ SecretId, SecretString }));
    await eventually(async () => expect(await whoami(world, held.accessToken)).toBe('patient'));
    expect(await whoami(world, (await signIn(world, { user: 'newcomer' })).accessToken)).toBe('newcomer');
  });
});
