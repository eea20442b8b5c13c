import { describe, expect, it, vi } from 'vitest';
import { SOURCE_ADDRESS_HEADER } from '../support/runner.ts';
import {
  authorizationRequest,
  postForm,
  postJson,
  REDIRECT_URI,
  refresh,
  request,
  rpc,
  signIn,
} from '../support/sign-in.ts';
import { readable, userAgent } from '../support/user-agent.ts';
import { failure, times, tokensOf, useRunner, whoami } from './world.ts';

const PORTAL = 'http://localhost:3000';
const world = useRunner(() => ({
  options: {
    clients: { allowedRedirectUris: ['http://127.0.0.1/callback'] },
    cors: { origins: [PORTAL] },
    accessTokenSeconds: 120,
    refreshGraceSeconds: 0,
    rateLimits: { register: 10, authorize: 30, mcp: 10 },
  },
}));

const registerFrom = (address: string, redirect_uris = [REDIRECT_URI], headers = {}) =>
  postJson(world, '/register', { redirect_uris }, { [SOURCE_ADDRESS_HEADER]: address, ...headers });

/** So that a burst falls within one counter. */
const earlyInAMinute = () => vi.waitUntil(() => new Date().getSeconds() < 40, { timeout: 30_000, interval: 200 });

describe('rate limits', () => {
  it('hold across instances, per address and endpoint, whatever a header claims', async () => {
    const held = await signIn(world);
    await earlyInAMinute();
    const replies = await times(25, (index) =>
      registerFrom('192.0.2.1', undefined, { 'x-forwarded-for': `192.0.2.${index + 100}` }),
    );
    const refused = replies.filter(({ status }) => status !== 201);
    expect(refused.map(failure)).toEqual(Array(15).fill('429 temporarily_unavailable'));
    expect(Number(refused[0].headers.get('retry-after'))).toSatisfy((seconds: number) => seconds >= 1 && seconds <= 60);
    expect((await registerFrom('192.0.2.2')).status).toBe(201);
    const fields = { grant_type: 'refresh_token', refresh_token: held.refreshToken };
    expect((await postForm(world, '/token', fields, { [SOURCE_ADDRESS_HEADER]: '192.0.2.1' })).status).toBe(200);
  });

  it('count an IPv6 /64 as one address, and tell a person on a page', async () => {
    await earlyInAMinute();
    const pages = await times(31, (index) =>
      userAgent().get(`${world.origin}/authorize`, { [SOURCE_ADDRESS_HEADER]: `2001:db8::${index + 1}` }),
    );
    const refused = pages.filter(({ status }) => status === 429);
    expect(refused.map(readable)).toEqual([expect.stringMatching(/the limit is 30 a minute.*Wait \d+ seconds/)]);
  });

  it('can be set on calls, for each user', async () => {
    const [busy, quiet] = [await signIn(world, { user: 'busy' }), await signIn(world, { user: 'quiet' })];
    await earlyInAMinute();
    expect((await times(12, () => whoami(world, busy.accessToken))).filter((result) => result === 429)).toHaveLength(2);
    expect(await whoami(world, quiet.accessToken)).toBe('quiet');
  });
});

it('applies the redirect allow-list at registration', async () => {
  const reply = await registerFrom('192.0.2.3', [REDIRECT_URI, 'https://other.example/cb']);
  expect([failure(reply), reply.body.error_description]).toEqual([
    '400 invalid_redirect_uri',
    expect.stringContaining("operator's list"),
  ]);
});

it('does not fetch a document from a private address', async () => {
  const page = await userAgent().get(
    authorizationRequest(world, `${world.provider.url.replace('http', 'https')}/client.json`).url,
  );
  expect([page.status, readable(page)]).toEqual([400, expect.stringContaining('its address is not public')]);
});

it('lets only the listed origins in', async () => {
  const { accessToken } = await signIn(world, { user: 'browser' });
  const listed = await rpc(world, accessToken, 'ping', {}, { origin: PORTAL });
  expect([listed.status, listed.headers.get('access-control-allow-origin')]).toEqual([200, PORTAL]);
  const headers = { origin: 'http://localhost:6274' };
  expect((await rpc(world, accessToken, 'ping', {}, headers)).status).toBe(403);
  expect(
    (await request(world, '/token', { method: 'OPTIONS', headers })).headers.has('access-control-allow-origin'),
  ).toBe(false);
});

it('ends a grant, and says so in the audit log, when a spent refresh token is used after its grace', async () => {
  const first = await signIn(world, { user: 'robbed' });
  const reply = await refresh(world, first);
  const second = tokensOf(reply, first.clientId);
  expect(reply.body.expires_in).toBe(120);
  expect(failure(await refresh(world, first))).toBe('400 invalid_grant');
  expect(failure(await refresh(world, second))).toBe('400 invalid_grant');
  expect(await whoami(world, second.accessToken)).toBe(401);

  const audited = (audit: string) =>
    world
      .logs()
      .split('\n')
      .filter((line) => line.includes(`"audit":"${audit}"`))
      .map((line) => JSON.parse(line));
  await vi.waitFor(() =>
    expect(audited('refusal').map(({ reason }) => reason)).toContain('The refresh token is spent'),
  );
  const [reuse] = audited('refresh_reuse');
  expect(reuse).toMatchObject({ client: first.clientId, requestId: expect.any(String), RefreshReuses: 1 });
  expect(reuse._aws.CloudWatchMetrics).toEqual([
    { Namespace: 'Drawbridge', Dimensions: [['Deployment']], Metrics: [{ Name: 'RefreshReuses', Unit: 'Count' }] },
  ]);
  for (const audit of ['sign_in', 'revocation'])
    expect(audited(audit).map(({ grant }) => grant)).toContain(reuse.grant);
});
