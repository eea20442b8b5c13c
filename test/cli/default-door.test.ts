import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { OFFICIAL_CLIENTS } from '../support/official-clients.ts';
import { callTool, refresh, signIn } from '../support/sign-in.ts';
import { deploy, drawbridge, host, PATIENTLY, person, ROBOT } from './command.ts';
import { startProxy } from './proxy.ts';

const TOOLS_CHANGED = 'notifications/tools/list_changed';

let runner: Awaited<ReturnType<typeof deploy>>;
beforeAll(async () => {
  runner = await deploy('plain');
});
afterAll(() => runner?.stop());

const hears = ({ heard }, expected) => vi.waitFor(() => expect(heard).toEqual(expected), PATIENTLY);

/** Stands between the relay and the WebSocket API, to close sockets as the gateway does at its limits. */
async function withSocketsThatClose() {
  const gate = { isOpen: true, closeAll: () => server.clients.forEach((socket) => void socket.close(1001)) };
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0, verifyClient: () => gate.isOpen });
  server.on('connection', (outer, { url }) => {
    const inner = new WebSocket(runner.origin.replace('http', 'ws') + url).on('error', () => outer.close());
    const opened = once(inner, 'open').catch(() => {});
    outer.on('message', (data) => opened.then(() => inner.send(String(data)))).on('close', () => inner.close());
    inner.on('message', (data) => outer.send(String(data)));
  });
  await once(server, 'listening');
  onTestFinished(() => server.close());
  const proxy = await startProxy(runner.origin, async (request, forward) => {
    const response = await forward();
    if (!request.url.endsWith('/notifications')) return response;
    return new Response(
      (await response.text()).replace(/ws:\/\/[^/]+/, `ws://127.0.0.1:${server.address().port}`),
      response,
    );
  });
  return { ...proxy, gate };
}

describe('connect', () => {
  describe.each(OFFICIAL_CLIENTS)('for %s', (kind) => {
    it('signs in, relays calls, and delivers the notifications that it advertises', async () => {
      const user = `user-${kind}`;
      const someone = person(user);
      const { client, call, subscribe, seen } = await host(kind, ['connect', runner.mcpUrl], someone.env);
      expect(client.getServerVersion()).toMatchObject({ name: 'kit', version: '1.2.3' });
      expect(client.getServerCapabilities()).toMatchObject({
        tools: { listChanged: true },
        resources: { subscribe: true },
      });
      expect(JSON.parse(await call('me')).user).toBe(user);
      expect(await call('regional', { region: 'Zürich' })).toBe('{"region":"Zürich"}');
      await expect(call('unknown')).rejects.toMatchObject({ code: -32602 });

      const { accessToken } = await signIn(runner, { user });
      await callTool(runner, accessToken, 'touch', { uri: 'notes://inbox' });
      const unsubscribe = await subscribe('notes://inbox');
      await callTool(runner, accessToken, 'touch', { uri: 'notes://other' });
      await callTool(runner, accessToken, 'touch', { uri: 'notes://inbox' });
      await hears(seen, ['notes://inbox']);
      await unsubscribe();
      await call('touch', { uri: 'notes://inbox' });
      await call('reshuffle');

      await hears(seen, ['notes://inbox', TOOLS_CHANGED]);
      expect([seen.errors, someone.links().length]).toEqual([[], 1]);
    });

    it('reconnects when the gateway closes its socket, and misses nothing', async () => {
      const { mcpUrl, gate } = await withSocketsThatClose();
      const { call, subscribe, seen } = await host(kind, ['connect', mcpUrl], ROBOT);
      await subscribe('notes://inbox');
      gate.isOpen = false;
      gate.closeAll();
      await call('touch', { uri: 'notes://inbox' });
      expect(seen.heard).toEqual([]);
      gate.isOpen = true;
      await call('reshuffle');
      await hears(seen, ['notes://inbox', TOOLS_CHANGED]);
    });
  });

  it("passes on a 2026-07-28 host's questions, which need no stream", async () => {
    const answer = { action: 'accept', content: { name: 'Ann', age: 3 } };
    const { call } = await host('client2', ['connect', runner.mcpUrl], ROBOT, () => answer);
    expect(JSON.parse(await call('ask'))).toEqual(answer);
  });

  it('replaces a session that has ended, with its subscriptions and log level', async () => {
    let last: Headers;
    const proxy = await startProxy(runner.origin, (request, forward) => {
      last = request.headers;
      return forward();
    });
    const { client, call, subscribe, seen } = await host('sdk1', ['connect', proxy.mcpUrl], ROBOT);
    await subscribe('notes://inbox');
    await client.setLoggingLevel('warning');
    const headers = { authorization: last.get('authorization'), 'mcp-session-id': last.get('mcp-session-id') };
    expect((await fetch(runner.mcpUrl, { method: 'DELETE', headers })).status).toBe(204);

    expect(await call('noisy')).toBe('the result');
    await call('touch', { uri: 'notes://inbox' });
    await call('reshuffle', { to: 'session' });

    await hears(seen, ['notifications/message', 'notes://inbox', TOOLS_CHANGED]);
  });

  it('shares one sign-in between processes, which refresh once when both need to', async () => {
    const carol = person('carol');
    const hosts = await Promise.all(OFFICIAL_CLIENTS.map((kind) => host(kind, ['connect', runner.mcpUrl], carol.env)));
    await Promise.all(hosts.map(({ call }) => call('me')));
    const refreshes = () => runner.logs().match(/POST \/token/g).length;
    const before = refreshes();

    for (let round = 1; round <= 3; round++) {
      carol.edit(runner.mcpUrl, { renewAt: 0 });
      const replies = await Promise.all([...hosts, ...hosts].map(({ call }) => call('me')));
      expect(replies.map((reply) => JSON.parse(reply).user)).toEqual(Array(4).fill('carol'));
      expect(refreshes()).toBe(before + round);
    }

    expect([carol.links().length, readdirSync(dirname(carol.file))]).toEqual([1, ['tokens.json']]);
    expect((await refresh(runner, carol.saved().servers[runner.mcpUrl])).status).toBe(200);
  });

  it("answers a request with the gateway's failure, and carries on", async () => {
    let isDown = false;
    const proxy = await startProxy(runner.origin, (_, forward) =>
      isDown ? Response.json({ message: 'Service Unavailable' }, { status: 503 }) : forward(),
    );
    const { call } = await host('sdk1', ['connect', proxy.mcpUrl], ROBOT);
    await call('noisy');
    isDown = true;
    await expect(call('noisy')).rejects.toThrow('The server answered HTTP 503: Service Unavailable');
    isDown = false;
    expect(await call('noisy')).toBe('the result');
  });

  it('answers piped requests, past a line that is not one, and then ends', async () => {
    const params = { protocolVersion: '2025-06-18', capabilities: {}, clientInfo: { name: 'pipe', version: '1' } };
    const messages = [
      { id: 0, method: 'initialize', params },
      { method: 'notifications/initialized' },
      {},
      { id: 'a', method: 'prompts/list' },
    ];
    const input = messages.map((message) => `${JSON.stringify({ jsonrpc: '2.0', ...message })}\r\n`).join('');
    const { code, stdout } = await drawbridge(['connect', runner.mcpUrl], { env: ROBOT, input });
    const replies = stdout.trim().split('\n').map(JSON.parse);
    expect(code).toBe(0);
    expect(replies).toMatchObject([
      { id: 0, result: { protocolVersion: '2025-06-18' } },
      { id: 'a', result: { prompts: [{ name: 'greet' }] } },
    ]);
  });
});

describe('check', () => {
  const withHeaders = (change) => async (_, forward) => {
    const response = await forward();
    change(response.headers);
    return response;
  };
  const withDocument = (name, changes) => async (request, forward) => {
    const response = await forward();
    return request.url.includes(name) ? Response.json({ ...(await response.json()), ...changes }, response) : response;
  };
  const renameChallenge = (headers) => {
    if (headers.has('www-authenticate'))
      headers.set('x-amzn-remapped-www-authenticate', headers.get('www-authenticate'));
    headers.delete('www-authenticate');
  };
  const withoutCors = (headers) => {
    for (const name of [...headers.keys()]) if (name.startsWith('access-control-')) headers.delete(name);
  };
  const fillEmpty = async (_, forward) => {
    const response = await forward();
    return response.status === 202 ? new Response('null', response) : response;
  };
  const dropping = (header) => (request, forward) => {
    request.headers.delete(header);
    return forward();
  };

  async function findings(alter, flags = []) {
    const { mcpUrl } = await startProxy(runner.origin, alter);
    const { code, stdout } = await drawbridge(['check', mcpUrl, '--json', ...flags], { env: ROBOT });
    const all = JSON.parse(stdout);
    return { code, all, failed: all.filter(({ status }) => status === 'failed') };
  }

  it('passes a sound deployment, signing in through the browser', async () => {
    const { code, stdout } = await drawbridge(['check', runner.origin], person());
    expect(
      stdout
        .trim()
        .split('\n')
        .map((line) => line.slice(0, 25).replace(/ +/g, ' ').trim()),
    ).toEqual([
      ...['health', 'credentials', 'challenge', 'resource document', 'server document', 'agreement', 'CORS'].map(
        (name) => `ok ${name}`,
      ),
      ...['ok sign-in', 'ok empty 202', 'ok tools', 'skip events', 'ok notifications'],
    ]);
    expect(code).toBe(0);
  });

  it('passes it through a proxy that alters nothing, and can leave out the sign-in', async () => {
    expect(await findings()).toMatchObject({ code: 0, failed: [] });
    const { code, all } = await findings(undefined, ['--no-sign-in']);
    expect([code, all.filter(({ status }) => status === 'skipped').length]).toEqual([0, 5]);
  });

  it.each([
    ['a renamed challenge', withHeaders(renameChallenge), 'challenge', 'renamed to x-amzn-remapped', 'streaming: true'],
    [
      'a dropped challenge',
      withHeaders((headers) => headers.delete('www-authenticate')),
      'challenge',
      'no WWW-Authenticate',
      'unchanged',
    ],
    [
      'documents that disagree',
      withDocument('authorization-server', { issuer: 'https://old.example' }),
      'agreement',
      'old.example',
      'rewrite',
    ],
    [
      'documents for another URL',
      withDocument('protected-resource', { resource: 'https://a.example/mcp' }),
      'agreement',
      'refuse',
      'Use https://a.example/mcp',
    ],
    [
      'a document without PKCE',
      withDocument('authorization-server', { code_challenge_methods_supported: [] }),
      'server document',
      'code_challenge',
      'rewrite',
    ],
    ['no CORS', withHeaders(withoutCors), 'CORS', 'Access-Control-Allow-Origin', 'Let OPTIONS'],
    [
      'a hidden challenge',
      withHeaders((headers) => headers.delete('access-control-expose-headers')),
      'CORS',
      'cannot read www-authenticate',
      'Let OPTIONS',
    ],
    ['a filled 202', fillEmpty, 'empty 202', 'body of 4 bytes', 'empty reply'],
    ['a dropped Authorization', dropping('authorization'), 'sign-in', 'HTTP 401', 'pass Authorization'],
    ['a dropped Mcp-Method', dropping('mcp-method'), 'tools', 'HTTP 400', 'Mcp-* headers'],
  ])('finds %s and nothing else, and names the fix', async (_, alter, name, detail, fix) => {
    const failed = [{ name, detail: expect.stringContaining(detail), fix: expect.stringContaining(fix) }];
    expect(await findings(alter)).toMatchObject({ code: 1, failed });
  });

  it('finds a WebSocket that cannot be opened', async () => {
    const { mcpUrl, gate } = await withSocketsThatClose();
    gate.isOpen = false;
    const { stdout } = await drawbridge(['check', mcpUrl], { env: ROBOT });
    expect(stdout).toMatch(/FAIL +notifications .*\n +Fix: Allow wss:/);
  });
});
