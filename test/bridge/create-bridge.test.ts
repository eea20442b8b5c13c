import { defineAuth } from 'mcp-drawbridge/auth';
import { createBridge, memoryStores } from 'mcp-drawbridge/bridge';
import { expect, it, onTestFinished } from 'vitest';
import server from '../oauth/fixture/server.ts';
import { whoami } from '../oauth/world.ts';
import { acme } from '../support/acme.ts';
import { connectOfficial, OFFICIAL_CLIENTS } from '../support/official-clients.ts';
import { PROVIDER_CREDENTIALS, serve, startProvider } from '../support/provider.ts';
import { authorizationRequest, register, request, rpc, signIn } from '../support/sign-in.ts';
import { readable, userAgent } from '../support/user-agent.ts';
import { hosted, KEY, SCOPES } from './hosted.ts';

it.each(OFFICIAL_CLIENTS)('serves %s from a plain Node server, in memory', async (kind) => {
  const provider = await startProvider();
  const host = await serve((incoming) => bridge.fetch(incoming));
  onTestFinished(() => Promise.all([provider.stop(), host.stop()]).then(() => {}));
  const auth = defineAuth({ provider: acme(provider.url), scopes: SCOPES });
  const bridge = createBridge({
    auth,
    server,
    stores: memoryStores(),
    origin: `${host.url}/`,
    key: KEY,
    credentials: PROVIDER_CREDENTIALS,
    log() {},
  });
  const { client } = await connectOfficial(kind, `${host.url}/mcp`, { user: 'bob' });
  expect(JSON.parse((await client.callTool({ name: 'whoami', arguments: {} })).content[0].text).id).toBe('bob');
  await client.close();
});

it.each([
  [{ origin: 'http://mcp.example' }, 'an origin with https'],
  [{ origin: 'https://mcp.example/base' }, 'no path'],
  [{ key: 'short' }, 'at least 32 random characters'],
  [{ key: undefined }, 'at least 32 random characters'],
  [{ stores: undefined }, 'needs stores'],
  [{ provider: { tokenUrl: 'http://127.0.0.1/token' } }, 'local development only'],
  [{ auth: { scopes: undefined } }, 'unknown scope "write"'],
])('names the mistake in %j', (options, cause) => expect(() => hosted(options)).toThrow(cause));

it('says that the credentials are not set, and how to set them, until they are', async () => {
  let credentials = {};
  const world = hosted({ credentials: () => credentials });
  const health = await request(world, '/health');
  const page = await userAgent(world).get(authorizationRequest(world, (await register(world)).client_id).url);
  expect([health.status, health.body.status, page.status]).toEqual([503, 'setup_required', 503]);
  for (const text of [health.body.message, readable(page)])
    expect(text).toMatch(/credentials are not set.*https:\/\/mcp\.example\/oauth\/acme\/callback/);
  credentials = PROVIDER_CREDENTIALS;
  expect([(await request(world, '/health')).status, await whoami(world, (await signIn(world)).accessToken)]).toEqual([
    200,
    'alice',
  ]);
});

it.each([
  ['https://claude.ai', 200],
  ['http://localhost:6274', 200],
  ['vscode-file://vscode-app', 200],
  ['http://plain.example', 403],
  ['null', 403],
])('on a public host answers the origin %s with %i', async (origin, status) => {
  const world = hosted();
  expect((await rpc(world, (await signIn(world)).accessToken, 'ping', {}, { origin })).status).toBe(status);
  expect((await request(world, '/.well-known/oauth-protected-resource', { headers: { origin } })).status).toBe(200);
});
