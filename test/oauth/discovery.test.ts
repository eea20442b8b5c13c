import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { authorize, postJson, REDIRECT_URI, register, request, rpc, signIn } from '../support/sign-in.ts';
import { failure, times, useRunner } from './world.ts';

const world = useRunner();
const INSPECTOR = 'http://localhost:6274';

describe('discovery', () => {
  it.each(['/mcp', '', '/mcp/'])('names the MCP URL exactly at oauth-protected-resource%s', async (suffix) => {
    const { body } = await request(world, `/.well-known/oauth-protected-resource${suffix}`);
    expect(body).toMatchObject({
      resource: `${world.origin}/mcp`,
      authorization_servers: [world.origin],
      scopes_supported: ['read'],
    });
  });

  it('spells the issuer the same in both documents and in the redirect', async () => {
    const { body } = await request(world, '/.well-known/oauth-authorization-server');
    expect(body).toMatchObject({
      issuer: world.origin,
      code_challenge_methods_supported: ['S256'],
      authorization_response_iss_parameter_supported: true,
      client_id_metadata_document_supported: true,
      token_endpoint_auth_methods_supported: ['none', 'client_secret_basic', 'client_secret_post', 'private_key_jwt'],
    });
    expect((await authorize(world)).reply.searchParams.get('iss')).toBe(body.issuer);
  });

  it.each([
    ['/.well-known/oauth-authorization-server/mcp', 200],
    ['/.well-known/openid-configuration', 404],
    ['/.well-known/openid-configuration/mcp', 404],
    ['/mcp/.well-known/openid-configuration', 404],
    ['/mcp/.well-known/oauth-authorization-server', 404],
    ['/', 404],
    ['//evil.example/health', 404],
  ])('answers the probe %s with JSON', async (path, status) => {
    const reply = await request(world, path);
    expect(reply.status).toBe(status);
    expect(reply.body).toBeTypeOf('object');
  });

  it('advertises the configured origin whatever the request claims', async () => {
    const headers = { host: '127.0.0.1:1', 'x-forwarded-host': 'evil.example', forwarded: 'host=evil.example' };
    const reply = await new Promise((resolve) =>
      get(`${world.origin}/.well-known/oauth-authorization-server`, { headers }, resolve),
    );
    expect(JSON.parse(await text(reply)).token_endpoint).toBe(`${world.origin}/token`);
  });

  it('reports health with the callback URL', async () => {
    const { status, body } = await request(world, '/health');
    expect([status, body.status, body.callbackUrl]).toEqual([200, 'ok', `${world.origin}/oauth/acme/callback`]);
  });
});

describe('the challenge', () => {
  const pointer = () => `resource_metadata="${world.origin}/.well-known/oauth-protected-resource/mcp", scope="read"`;

  it.each(['POST', 'GET', 'HEAD', 'DELETE'])('meets a %s without a token, and names no error', async (method) => {
    const { status, headers } = await request(world, '/mcp', { method });
    expect([status, headers.get('www-authenticate')]).toEqual([401, `Bearer ${pointer()}`]);
  });

  it('refuses every token but an access token of ours, and passes none on', async () => {
    const { accessToken, refreshToken } = await signIn(world);
    const flipped = [10, 30, 50, 60, 70, 113].map(
      (at) => accessToken.slice(0, at) + (accessToken[at] === 'A' ? 'B' : 'A') + accessToken.slice(at + 1),
    );
    world.provider.reset();
    for (const token of [
      ...flipped,
      refreshToken,
      refreshToken.replace('dbrt', 'dbat'),
      world.provider.tokenFor('alice'),
      'x'.repeat(5000),
      'é',
    ]) {
      const { status, headers } = await rpc(world, token, 'tools/call', { name: 'whoami' });
      expect(status).toBe(401);
      expect(headers.get('www-authenticate')).toMatch(/^Bearer error="invalid_token", /);
      expect(headers.get('www-authenticate')).toContain(pointer());
    }
    expect(world.provider.requests).toEqual([]);
  });

  it('takes a token from the header in any letter case, and never from the query', async () => {
    const { accessToken } = await signIn(world);
    expect((await rpc(world, '', 'ping', {}, { authorization: `bearer  ${accessToken}` })).status).toBe(200);
    expect((await postJson(world, `/mcp?access_token=${accessToken}`, {})).status).toBe(401);
  });
});

describe('CORS', () => {
  const asked =
    'authorization, content-type, mcp-protocol-version, mcp-session-id, mcp-method, mcp-name, mcp-param-region';

  it.each(['/mcp', '/register', '/token', '/revoke', '/.well-known/oauth-authorization-server'])(
    'opens %s to a browser, errors included',
    async (path) => {
      const headers = {
        origin: INSPECTOR,
        'access-control-request-method': 'POST',
        'access-control-request-headers': asked,
      };
      const preflight = await request(world, path, { method: 'OPTIONS', headers });
      expect([preflight.status, preflight.headers.get('access-control-allow-headers')]).toEqual([204, asked]);
      const refusal = await postJson(world, path, {}, { origin: INSPECTOR });
      expect(refusal.status).toBeGreaterThanOrEqual(400);
      expect(refusal.headers.get('access-control-allow-origin')).toBe('*');
      expect(refusal.headers.get('access-control-expose-headers')).toContain('WWW-Authenticate, Mcp-Session-Id');
    },
  );

  it.each(['/authorize', '/connections'])('keeps the page %s closed to other origins', async (path) => {
    expect(
      (await request(world, path, { headers: { origin: INSPECTOR } })).headers.has('access-control-allow-origin'),
    ).toBe(false);
  });
});

describe('registration', () => {
  const attempt = (metadata) => postJson(world, '/register', { redirect_uris: [REDIRECT_URI], ...metadata });

  it.each([
    [['authorization_code']],
    [['authorization_code', 'refresh_token', 'urn:ietf:params:oauth:grant-type:device_code']],
    [['authorization_code', 'urn:ietf:params:oauth:grant-type:jwt-bearer', 'client_credentials']],
  ])('keeps the supported part of the grants %j', async (grant_types) => {
    expect((await register(world, { grant_types })).grant_types).toEqual(['authorization_code', 'refresh_token']);
  });

  it('lets one client mix a custom scheme, https and loopback, and each works', async () => {
    const redirect_uris = [
      'cursor://anysphere.cursor-mcp/oauth/callback',
      'https://www.cursor.com/agents/mcp/oauth/callback',
      'http://localhost:8787/callback',
      'claude://claude.ai/mcp-auth-callback/sdk',
      'com.example.app:/oauth',
      'http://[::1]/callback',
    ];
    const clientId = (await register(world, { redirect_uris })).client_id;
    for (const redirect_uri of redirect_uris) {
      const { reply } = await authorize(world, { clientId, parameters: { redirect_uri } });
      expect(reply.href.startsWith(`${redirect_uri}?code=`)).toBe(true);
    }
  });

  it.each([
    'javascript:alert(1)',
    'JaVaScRiPt://x/%0aalert(1)',
    ' javascript:alert(1)',
    'java\tscript:alert(1)',
    'data:text/html,x',
    'vbscript:x',
    'file:///etc/passwd',
    'blob:https://a.example/1',
    'https://a.example/cb#x',
    'https://a.example/cb#',
    'http://a.example/cb',
    'http://localhost.evil.example/cb',
    'http://localhost@evil.example/cb',
    'https://user:pw@a.example/',
    'https://*.a.example/cb',
    'https://a.example\\@b.example/',
    '/relative',
    '',
    42,
    null,
    `https://a.example/${'x'.repeat(3000)}`,
  ])('refuses the redirect URI %#', async (uri) => {
    expect(failure(await attempt({ redirect_uris: [REDIRECT_URI, uri] }))).toBe('400 invalid_redirect_uri');
  });

  it('gives a secret by default, and none to a public client', async () => {
    const { body } = await attempt({});
    expect(body).toMatchObject({ token_endpoint_auth_method: 'client_secret_basic', client_secret_expires_at: 0 });
    expect(body.client_secret).toMatch(/^dbcs1_[\w-]{43}$/);
    expect(await register(world)).not.toHaveProperty('client_secret');
  });

  it.each([
    [{ scope: '' }, undefined],
    [{ scope: 'openid email offline_access' }, undefined],
    [{ scope: 'openid write' }, 'write'],
    [
      { resource: 'x', application_type: 'web', contacts: null, logo_uri: '', client_name: null, grant_types: null },
      undefined,
    ],
  ])('accepts %j', async (metadata, scope) => {
    const { status, body } = await attempt(metadata);
    expect([status, body.scope]).toEqual([201, scope]);
  });

  it('answers with set members only, and nothing of the provider’s', async () => {
    expect(Object.keys(await register(world, { client_name: '', logo_uri: null })).sort()).toEqual([
      'client_id',
      'client_id_issued_at',
      'grant_types',
      'redirect_uris',
      'response_types',
      'token_endpoint_auth_method',
    ]);
  });

  it.each([
    [{ grant_types: ['client_credentials'] }, 'authorization_code'],
    [{ response_types: ['token'] }, 'response_types'],
    [{ token_endpoint_auth_method: 'tls_client_auth' }, 'token_endpoint_auth_method'],
    [{ token_endpoint_auth_method: 'private_key_jwt' }, 'jwks'],
    [{ token_endpoint_auth_method: 'private_key_jwt', jwks_uri: 'http://a.example/keys' }, 'https'],
    [{ token_endpoint_auth_method: 'private_key_jwt', jwks: { keys: [{ kty: 'oct', k: 'x' }] } }, 'public keys'],
    [{ client_name: { a: 1 } }, 'client_name'],
  ])('names what is wrong with %j', async (metadata, cause) => {
    const reply = await attempt(metadata);
    expect(failure(reply)).toBe('400 invalid_client_metadata');
    expect(reply.body.error_description).toContain(cause);
  });

  it('refuses a body that is no object, or is too large', async () => {
    for (const body of ['', '[]', 'null', '{', '['.repeat(50_000)]) {
      expect(failure(await request(world, '/register', { method: 'POST', body }))).toBe('400 invalid_client_metadata');
    }
    expect(failure(await attempt({ client_name: 'x'.repeat(700_000) }))).toBe('413 invalid_request');
  });

  it('takes a burst of 50 from one address', async () => {
    expect(new Set((await times(50, () => register(world))).map((client) => client.client_id)).size).toBe(50);
  });

  it('stops a client from expiring once it has been used', async () => {
    const clientId = (await register(world)).client_id;
    const expiry = async () => (await world.table.get([{ pk: `client#${clientId}`, sk: 'client' }]))[0].ttl;
    expect(await expiry()).toBeTypeOf('number');
    await signIn(world, { clientId });
    expect(await expiry()).toBeUndefined();
  });
});
