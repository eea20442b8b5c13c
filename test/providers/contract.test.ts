import { readdirSync } from 'node:fs';
import { ApiAuthError, ApiRateLimitError, companyDomain, manageUrl, oauth2 } from 'mcp-drawbridge/providers';
import { describe, expect, test } from 'vitest';
import { cases } from './contract-cases.ts';
import { failureOf } from './loopback.ts';
import { atCallback, signedIn } from './signed-in.ts';
import { CREDENTIALS } from './stand-ins/stand-in.ts';

const ITEMS = [{ id: 'a' }, { id: 'b' }, { id: 'c' }];
const mistyped = { credentials: { ...CREDENTIALS, clientSecret: 'mistyped' } };

test('every preset is under contract', () => {
  const files = readdirSync(new URL('../../lib/providers/presets', import.meta.url));
  expect(new Set(Object.values(cases).map(({ provider }) => `${provider.id}.ts`))).toEqual(new Set(files));
  expect(files).toHaveLength(23);
});

describe.each(Object.entries(cases))('%s', (_, { provider, behaviour, list, revokes, life, ...expected }) => {
  const hasRefreshToken = behaviour.refreshToken !== 'none';

  test('signs in, with the lifetime and scopes that were granted', async () => {
    const { tokens, server } = await signedIn(provider, behaviour);
    expect([tokens.accessToken]).toEqual([...server.grant.access]);
    expect(tokens.refreshToken !== undefined).toBe(hasRefreshToken);
    expect(tokens.expiresAt).toBe(life && tokens.issuedAt + life * 1000);
    const withoutOffline = (scopes: string[]) => scopes.filter((scope) => scope !== 'offline_access');
    expect(withoutOffline(tokens.scopes ?? [])).toEqual(withoutOffline(provider.scopes));
  });

  test('says who the user is, at sign-in and later, with no token outside its own field', async () => {
    const { identity, tokens, client } = await signedIn(provider, behaviour);
    expect(identity).toMatchObject(expected.identity);
    expect(await client.identity(JSON.parse(JSON.stringify(tokens)))).toEqual(identity);
    expect(JSON.stringify([identity, tokens.extra, tokens.claims])).not.toMatch(/(access|refresh)-[\da-f]{8}|eyJ/);
    expect(companyDomain('acme.com')(identity) === true).toBe(['google', 'microsoft'].includes(provider.id));
    expect(manageUrl(provider, { clientId: 'id', identity }) ?? 'https://none').toMatch(/^https:\/\//);
  });

  test('tells a spent code from a mistyped secret', async () => {
    const { client, clientWith, callback, flow } = await atCallback(provider, behaviour);
    expect(await failureOf(clientWith(mistyped).exchange(callback, flow))).toMatchObject({ kind: 'configuration' });
    await client.exchange(callback, flow);
    expect(await failureOf(client.exchange(callback, flow))).toMatchObject({ name: 'ExchangeError', kind: 'rejected' });
  });

  test('pages through a list', async () => {
    const { api } = await signedIn(provider, behaviour);
    expect(await api.paginate(...list)).toEqual(ITEMS);
  });

  test('waits out throttling, and says so when it lasts', async () => {
    const { api, server, waits } = await signedIn(provider, behaviour);
    server.state.throttles = 1;
    expect(await api.paginate(...list)).toEqual(ITEMS);
    expect(waits).toHaveLength(1);
    expect(waits[0]).toBeGreaterThan(expected.guessesWait ? 0 : 1000);
    server.state.throttles = 99;
    expect(await failureOf(api.paginate(...list))).toBeInstanceOf(ApiRateLimitError);
  });

  test('knows a live token from a dead one', async () => {
    const { client, tokens, server } = await signedIn(provider, behaviour);
    expect(await client.isAlive(tokens)).toBe(true);
    server.grant.end();
    expect(await client.isAlive(tokens)).toBe(false);
  });

  if (hasRefreshToken) {
    test('refreshes on the sign of expiry, again and again', async () => {
      const { api, server } = await signedIn(provider, behaviour);
      for (let round = 0; round < 2; round++) {
        server.grant.access.clear();
        expect(await api.paginate(...list)).toEqual(ITEMS);
      }
    });

    test('tells a dead grant from an outage and from a mistyped secret', async () => {
      const { client, clientWith, tokens, server } = await signedIn(provider, behaviour);
      expect(await failureOf(clientWith(mistyped).refresh(tokens))).toMatchObject({ kind: 'configuration' });
      server.state.tokenAnswer = [503, { error: 'invalid_grant' }, { 'retry-after': '7' }];
      expect(await failureOf(client.refresh(tokens))).toMatchObject({ kind: 'transient', retryAfterMs: 7000 });
      server.state.tokenAnswer = undefined;
      server.grant.end();
      expect(await failureOf(client.refresh(tokens))).toMatchObject({ name: 'RefreshError', kind: 'dead_grant' });
    });
  } else {
    test('asks for a new sign-in on the sign of expiry', async () => {
      const { api, server, client, tokens } = await signedIn(provider, behaviour);
      server.grant.end();
      expect(await failureOf(api.paginate(...list))).toBeInstanceOf(ApiAuthError);
      expect(await failureOf(client.refresh(tokens))).toMatchObject({ kind: 'dead_grant' });
    });
  }

  test.each([
    ['tokens', revokes[0]],
    ['grant', revokes[1]],
  ])('revoking its %s gives "%s", twice over', async (reach, result) => {
    const { client, tokens, server } = await signedIn(provider, behaviour);
    expect(await client.revoke(tokens, reach)).toBe(result);
    expect(server.state.grantEnded).toBe(result === 'grant');
    expect(server.grant.access.size + server.grant.refresh.size === 0).toBe(result !== 'unsupported');
    expect(await client.revoke(tokens, reach)).toBe(result);
    expect(provider.revocationReach === 'none').toBe(revokes[1] === 'unsupported');
  });

  test('lends its identity to oauth2() on the same hosts', async () => {
    const { authorizeUrl, tokenUrl, scopes, scopeSeparator, scopeParam, authorizeParams, pkce } = provider;
    const { clientAuth, bodyFormat, tokenHeaders } = provider;
    const wire = { scopes, scopeSeparator, scopeParam, authorizeParams, pkce, clientAuth, bodyFormat, tokenHeaders };
    const own = oauth2({ id: 'own', authorizeUrl, tokenUrl, ...wire, identityScopes: [] });
    const { identity } = await signedIn(own, behaviour);
    expect(identity.subject).toBe(expected.identity.subject);
  });
});
