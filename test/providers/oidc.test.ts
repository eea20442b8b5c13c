import { createServer } from 'node:http';
import { newFlow, oauth2, oauthClient, oidc } from 'mcp-drawbridge/providers';
import OidcProvider from 'oidc-provider';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { userAgent, walk } from '../support/user-agent.ts';
import { failureOf, idToken, loopback } from './loopback.ts';

const redirectUri = 'https://bridge.test/cb';
const credentials = { clientId: 'bridge', clientSecret: 'a-b_c.d+e' };

describe('at a real oidc-provider', () => {
  const server = createServer();
  let issuer: string;
  beforeAll(async () => {
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    issuer = `http://127.0.0.1:${server.address().port}`;
    const provider = new OidcProvider(issuer, {
      clients: [
        {
          client_id: 'bridge',
          client_secret: credentials.clientSecret,
          redirect_uris: [redirectUri],
          grant_types: ['authorization_code', 'refresh_token'],
        },
      ],
      claims: { email: ['email', 'email_verified'], profile: ['name'] },
      features: { revocation: { enabled: true } },
      rotateRefreshToken: true,
      findAccount: (_, sub) => ({
        accountId: sub,
        claims: () => ({ sub, name: 'Ada L', email: 'ada@acme.com', email_verified: true }),
      }),
    });
    server.on('request', provider.callback());
  });
  afterAll(() => void server.close().closeAllConnections());

  const byHand = (more) =>
    oauth2({
      id: 'acme',
      authorizeUrl: `${issuer}/auth`,
      tokenUrl: `${issuer}/token`,
      revokeUrl: `${issuer}/token/revocation`,
      scopes: ['openid', 'email', 'offline_access'],
      ...more,
    });

  test.each([
    ['oidc()', () => oidc({ issuer })],
    [
      'oidc() given the discovery URL',
      () => oidc({ issuer: `${issuer}/.well-known/openid-configuration`, scopes: ['email'] }),
    ],
    [
      'oauth2() with an identity',
      () =>
        byHand({ identity: async ({ api }) => api.get('/me').then((me) => ({ subject: me.sub, email: me.email })) }),
    ],
    ['oauth2() with a userinfo URL', () => byHand({ userinfoUrl: `${issuer}/me` })],
  ])('%s signs in, refreshes and revokes', async (_, provider) => {
    const client = oauthClient(provider(), { credentials, redirectUri, allowLoopback: true });
    const [flow, agent] = [newFlow(), userAgent()];
    const end = await walk(agent, await agent.get(await client.authorizationUrl(flow)), 'ada', (url) =>
      url.startsWith(redirectUri),
    );
    const { tokens, identity } = await client.exchange(new URL(end).searchParams, flow);
    expect(identity).toMatchObject({ subject: 'ada', email: 'ada@acme.com' });
    const next = await client.refresh(tokens);
    expect(next.refreshToken).not.toBe(tokens.refreshToken);
    expect(await client.isAlive(next)).toBe(true);
    expect(await client.revoke(next, 'tokens')).toBe('tokens');
    expect(await client.isAlive(next)).toBe(false);
    expect(await failureOf(client.refresh(next))).toMatchObject({ kind: 'dead_grant' });
  });
});

describe('discovery', () => {
  async function discovering({ metadata = {}, userinfo = [200, { sub: 'ada' }], claims = {}, status = 200 } = {}) {
    const flow = newFlow();
    const state = { status, now: Date.now() };
    const endpoints = {
      authorization_endpoint: 'https://login.test/a',
      token_endpoint: 'https://login.test/t',
      userinfo_endpoint: 'https://login.test/u',
    };
    const { fetch, requests } = await loopback(({ url }) => {
      if (url.pathname === '/u') return userinfo;
      const id_token = idToken({
        iss: 'https://id.test/pool/',
        aud: 'bridge',
        sub: 'ada',
        nonce: flow.nonce,
        ...claims,
      });
      if (url.pathname === '/t') return [200, { access_token: 'access', id_token }];
      return [state.status, { issuer: 'https://id.test/pool/', ...endpoints, ...metadata }];
    });
    const client = oauthClient(oidc({ issuer: 'https://id.test/pool' }), {
      credentials,
      redirectUri,
      fetch,
      now: () => state.now,
    });
    const exchange = () => client.exchange(new URLSearchParams({ state: flow.state, code: 'c' }), flow);
    return { client, flow, exchange, requests, state };
  }

  test("Cognito's ways work: no offline_access, a login host of its own, and a string for a flag", async () => {
    const userinfo = [200, { sub: 'ada', email: 'a@acme.com', email_verified: 'true' }];
    const { client, flow, exchange } = await discovering({
      metadata: { scopes_supported: ['openid', 'email', 'profile'] },
      userinfo,
    });
    const { searchParams } = await client.authorizationUrl(flow);
    expect([searchParams.get('scope'), searchParams.get('prompt')]).toEqual(['openid profile email', null]);
    const { identity, tokens } = await exchange();
    expect(identity.emailVerified).toBe(true);
    expect(await client.revoke(tokens, 'grant')).toBe('unsupported');
  });

  test('the ID token is enough when userinfo refuses the access token', async () => {
    const { exchange } = await discovering({ userinfo: [401], claims: { name: 'Ada L' } });
    expect((await exchange()).identity).toMatchObject({ subject: 'ada', name: 'Ada L' });
  });

  test("one address does not borrow another's proof", async () => {
    const { exchange } = await discovering({
      userinfo: [200, { sub: 'ada', email: 'boss@acme.com' }],
      claims: { email: 'a@else.com', email_verified: true },
    });
    expect((await exchange()).identity).not.toHaveProperty('emailVerified');
  });

  test.each([
    [{ metadata: { issuer: 'https://other.test' } }, 'configuration'],
    [{ metadata: { token_endpoint: 'http://login.test/t' } }, 'configuration'],
    [{ metadata: { authorization_endpoint: 'javascript:alert(1)' } }, 'configuration'],
    [{ metadata: { authorization_response_iss_parameter_supported: true } }, 'rejected'],
    [{ userinfo: [200, { sub: 'eve' }] }, 'rejected'],
    [{ status: 404 }, 'configuration'],
    [{ status: 503 }, 'transient'],
  ])('%j fails as %s', async (setup, kind) => {
    expect(await failureOf((await discovering(setup)).exchange())).toMatchObject({ name: 'ExchangeError', kind });
  });

  test('the document is kept for an hour, and longer in an outage', async () => {
    const { client, flow, requests, state } = await discovering();
    await client.authorizationUrl(flow);
    await client.authorizationUrl(flow);
    Object.assign(state, { status: 503, now: state.now + 3_600_000 });
    expect((await client.authorizationUrl(flow)).host).toBe('login.test');
    expect(requests).toHaveLength(2);
  });
});
