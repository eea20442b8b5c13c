import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { allItems } from '../../lib/stores/table.ts';
import { answering, ERAS, EVERY_CAPABILITY, follow, MODERN, rawClient, said, until } from '../mcp/world.ts';
import { connectOfficial, OFFICIAL_CLIENTS } from '../support/official-clients.ts';
import { startProvider } from '../support/provider.ts';
import { startRunner, type TestRunner } from '../support/runner.ts';
import { signIn } from '../support/sign-in.ts';

let provider: Awaited<ReturnType<typeof startProvider>>;
let runner: TestRunner;
let users = 0;

async function raw(version, user = `user-${++users}`) {
  const { accessToken } = await signIn(runner, { user });
  const send = (init) => {
    const headers = new Headers(init.headers);
    headers.set('authorization', `Bearer ${accessToken}`);
    return fetch(runner.mcpUrl, { ...init, headers });
  };
  return { user, ...(await rawClient(send, version)) };
}

async function official(kind, options) {
  const { client } = await connectOfficial(kind, runner.mcpUrl, options);
  onTestFinished(() => client.close());
  return client;
}

function useDoor(DOOR) {
  beforeAll(async () => {
    provider = await startProvider();
    runner = await startRunner({ folder: `${import.meta.dirname}/server`, env: { ...provider.env, DOOR } });
  });
  beforeEach(() => provider.reset());
  afterAll(async () => {
    await provider.stop();
    await runner.stop();
  });
}

function behavesOnEitherDoor() {
  it('applies what a session set on one instance on every other', async () => {
    const client = await raw('2025-11-25');
    await client.rpc('logging/setLevel', { level: 'error' });
    const instances = new Set();
    await until(async () => {
      for (const { before, result } of await Promise.all([client.call('state'), client.call('state')])) {
        const { instance, ...state } = JSON.parse(said(result));
        instances.add(JSON.stringify([state, before.map(({ params }) => params.data), instance]));
      }
      expect(instances.size).toBeGreaterThan(1);
    });
    for (const seen of instances) expect(JSON.parse(seen).slice(0, 2)).toEqual([{ client: 'raw' }, ['error']]);
    expect((await client.end()).status).toBe(204);
    expect((await client.rpc('ping')).status).toBe(404);
  });

  it.each(ERAS)('sends the 403 and the 401 intact on %s', async (version) => {
    const client = await raw(version);
    const challenge = ({ status, headers }) => `${status} ${headers.get('www-authenticate')}`;
    expect(challenge(await client.call('change'))).toMatch(/^403 Bearer .*insufficient_scope.*write/);
    provider.endGrants(client.user);
    expect(challenge(await client.call('whoami'))).toMatch(/^401 Bearer .*invalid_token/);
  });
}

describe('the default door', () => {
  useDoor('default');
  behavesOnEitherDoor();

  it.each(ERAS)('reads the table once for a call on %s', async (version) => {
    const client = await raw(version);
    runner.awsCalls.length = 0;
    expect(said((await client.call('whoami')).result)).toContain(client.user);
    expect(runner.awsCalls.map(({ action }) => action).filter((action) => action.startsWith('dynamodb'))).toEqual([
      'dynamodb:BatchGetItem',
    ]);
  });
});

describe('the streaming door', () => {
  useDoor('streaming');
  behavesOnEitherDoor();

  it.each(ERAS)('delivers progress while the tool is still running on %s', async (version) => {
    const client = await raw(version);
    const gate = Promise.withResolvers();
    provider.settings.intercept = () => gate.promise;
    const stream = follow(await client.start('tools/call', { name: 'gated', _meta: { progressToken: 1 } }));
    await until(() => expect(stream.messages()).toMatchObject([{ method: 'notifications/progress' }]));
    gate.resolve();
    await stream.ended;
    expect(said(stream.messages()[1].result)).toContain(client.user);
  });

  it.each(OFFICIAL_CLIENTS)('asks %s three questions, whose answers land on other instances', async (kind) => {
    const prepare = (client) =>
      answering(client, {
        elicit: () => ({ action: 'accept', content: { topic: 'bridges' } }),
        sample: ({ messages: [{ content }] }) => ({ role: 'assistant', model: 'm', content }),
        roots: () => ({ roots: [{ uri: 'file:///a' }] }),
      });
    const client = await official(kind, { user: `asked-${kind}`, capabilities: EVERY_CAPABILITY, prepare });
    expect(JSON.parse(said(await client.callTool({ name: 'ask' })))).toEqual([
      'A poem on bridges',
      [{ uri: 'file:///a' }],
    ]);
  });

  it('cancels a call from another instance', async () => {
    const client = await raw('2025-11-25');
    const stream = follow(await client.start('tools/call', { name: 'hang', _meta: { progressToken: 1 } }));
    await client.post({ jsonrpc: '2.0', method: 'notifications/cancelled', params: { requestId: client.lastId() } });
    await stream.ended;
    expect(stream.messages().map(({ method }) => method)).toEqual(['notifications/progress']);
    await until(() => expect(runner.logs()).toContain('hang ended: The client cancelled the request'));
  });

  const cases = OFFICIAL_CLIENTS.flatMap((kind) => ['delivered', 'dropped'].map((push) => ({ kind, push })));

  it.each(cases)(
    "brings an update to its user's $kind and nobody else's when the push is $push",
    { timeout: 120_000 },
    async ({ kind, push }) => {
      const uris = ['notes://inbox', 'notes://marker'];
      async function listening(user) {
        const heard = [];
        const client = await official(kind, { user });
        client.fallbackNotificationHandler = async ({ params }) => void (params?.uri && heard.push(params.uri));
        if (kind === 'client2') await client.listen({ resourceSubscriptions: uris });
        else for (const uri of uris) await client.subscribeResource({ uri });
        const other = await raw(MODERN, user);
        return { heard, touch: (uri) => other.call('touch', { uri }) };
      }
      async function usersWithSockets() {
        const rows = await Array.fromAsync(allItems(runner.table.scan));
        return new Set(rows.filter((row) => row.kind === 'relay').map((row) => row.connectionId));
      }
      const before = await usersWithSockets();
      const [alice, bob] = [await listening(`alice-${kind}-${push}`), await listening(`bob-${kind}-${push}`)];
      await until(async () => expect((await usersWithSockets()).difference(before).size).toBe(2));
      let pushes = 0;
      const isPush = ({ action, input }) => action === 'execute-api:ManageConnections' && input.method === 'POST';
      onTestFinished(runner.onAwsCall((call) => (isPush(call) && ++pushes && push === 'dropped' ? 'drop' : undefined)));

      await alice.touch('notes://inbox');
      await alice.touch('notes://unsubscribed');
      // Events come in order, so whoever has heard the marker has heard all that they ever will.
      for (const user of [alice, bob]) await user.touch('notes://marker');
      await until(() => expect([alice.heard, bob.heard]).toEqual([uris, ['notes://marker']]));
      expect(pushes).toBeGreaterThan(0);
    },
  );
});
