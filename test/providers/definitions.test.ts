import {
  checkProviderUrls,
  companyDomain,
  github,
  google,
  microsoft,
  oauth2,
  oidc,
  slack,
} from 'mcp-drawbridge/providers';
import { describe, expect, test } from 'vitest';
import { acme } from './acme-api.ts';

test.each([
  [() => acme({ id: 'a/b' }), /id must be 1 to 64 letters/],
  [() => acme({ tokenUrl: undefined }), /tokenUrl is missing/],
  [() => acme({ tokenUrl: '/token' }), /tokenUrl must be an absolute URL/],
  [() => acme({ identity: undefined }), /cannot tell its users apart/],
  [() => acme({ clientAuth: 'header' }), /clientAuth must be one of auto, post/],
  [() => acme({ clientSecret: 'hunter2' }), /^(?!.*hunter2).*kept apart from code/],
  [() => github({ scopes: 'repo' }), /scopes must be a list/],
  [() => microsoft({ tenantId: 'x' }), /"tenantId" is not an option/],
  [() => oidc({}), /issuer is missing/],
  [() => slack({ scopes: ['openid', 'chat:write'] }), /together with API scopes/],
])('mistake %# is named when the provider is defined', (define, message) => {
  expect(define).toThrow(message);
});

test.each([
  ['http://localhost:8080', true],
  ['http://127.0.0.2', true],
  ['http://[::1]:1', true],
  ['http://localhost.acme.test', false],
  ['http://127.0.0.1.acme.test', false],
  ['http://10.0.0.1', false],
  ['ftp://localhost', false],
  ['https://user:pass@acme.test', false],
])('%s is refused, unless it is loopback and that is allowed', (apiBaseUrl, isLoopback) => {
  const check = (allowLoopback: boolean) => () => checkProviderUrls(acme({ apiBaseUrl }), { allowLoopback });
  expect(check(false)).toThrow(/apiBaseUrl must be an https: URL/);
  if (isLoopback) expect(check(true)).not.toThrow();
  else expect(check(true)).toThrow();
});

test('an idle refresh token is kept alive unless it is known not to lapse', () => {
  const days = [{}, { keepAliveDays: 3 }, { keepAliveDays: false }, { tokensNeverExpire: true }].map(
    (more) => acme(more).keepAliveDays,
  );
  expect(days).toEqual([7, 3, undefined, undefined]);
});

describe('overrides', () => {
  test('scopes add to those that identity needs, and parameters merge', () => {
    const provider = google({
      scopes: ['drive', 'email'],
      authorizeParams: { hd: 'acme.com', prompt: undefined },
      name: undefined,
    });
    expect(provider).toMatchObject({ name: 'Google', scopes: ['openid', 'email', 'profile', 'drive'] });
    expect(provider.authorizeParams).toEqual({ access_type: 'offline', hd: 'acme.com' });
  });

  test("another server's tokens never go to the preset's hosts", () => {
    const moved = { authorizeUrl: 'https://sso.test/a', tokenUrl: 'https://sso.test/t' };
    expect(JSON.stringify(google({ ...moved, manageUrl: 'https://sso.test' }))).not.toContain('google.com');
    expect(JSON.stringify(google(moved))).not.toContain('googleapis');
    expect(github({ ...moved, apiBaseUrl: 'https://api.sso.test' }).revokeUrl).toBe(
      'https://api.sso.test/applications',
    );
  });

  test('another base path for the tools leaves identity where it is', () => {
    expect(microsoft({ apiBaseUrl: 'https://graph.microsoft.com/beta' }).identityBaseUrl).toBe(
      'https://graph.microsoft.com/v1.0',
    );
  });

  test.each(['git.acme.test', 'https://git.acme.test/'])('a self-hosted product is named as %s', (baseUrl) => {
    expect(github({ baseUrl })).toMatchObject({
      tokenUrl: 'https://git.acme.test/login/oauth/access_token',
      apiBaseUrl: 'https://git.acme.test/api/v3',
    });
  });
});

describe('oauth2() on known hosts', () => {
  const urls = {
    id: 'g',
    authorizeUrl: 'https://accounts.google.com/o/oauth2/v2/auth',
    tokenUrl: 'https://oauth2.googleapis.com/token',
  };

  test('asks for the scopes that the borrowed identity needs', () => {
    expect(oauth2({ ...urls, scopes: ['drive'] }).scopes).toEqual(['openid', 'email', 'profile', 'drive']);
  });

  test('knows that a revocation endpoint ends the whole grant', () => {
    const provider = oauth2({
      ...urls,
      revokeUrl: 'https://oauth2.googleapis.com/revoke',
      identity: () => ({ subject: 's' }),
    });
    expect(provider).toMatchObject({ revocationReach: 'grant', scopes: [] });
    expect(provider.revoke).toBeUndefined();
  });

  test('a look-alike host is not known', () => {
    expect(() => oauth2({ ...urls, tokenUrl: 'https://notsalesforce.com/token' })).toThrow(
      /cannot tell its users apart/,
    );
  });
});

describe('companyDomain', () => {
  const rule = companyDomain('@Acme.com', ['bücher.example']);
  const user = (domain: string, ownsDomain?: boolean) => ({
    subject: 's',
    email: 'a@acme.com',
    emailVerified: true,
    tenancies: [{ id: 'first' }, { domain, ownsDomain }],
  });

  test.each(['acme.com', 'ACME.COM', 'xn--bcher-kva.example'])('admits the proven owner of %s', (domain) => {
    expect(rule(user(domain, true))).toBe(true);
  });

  test.each([
    ['acme.com', undefined],
    ['eu.acme.com', true],
    ['notacme.com', true],
    ['acme.com.other.test', true],
  ])('refuses %s, proven: %s, whatever the email', (domain, owns) => {
    expect(rule(user(domain, owns))).toMatch(/^Only work accounts of acme\.com or /);
  });

  test.each([[[]], [['']], [['*.acme.com']], [['a@acme.com']], [[undefined]]])('%j is a mistake', (domains) => {
    expect(() => companyDomain(...domains)).toThrow(/takes domains such as/);
  });
});
