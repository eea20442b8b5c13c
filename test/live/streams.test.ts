import { once } from 'node:events';
import { defineResource, defineTool, tool } from 'mcp-drawbridge';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import * as z from 'zod';
import { ERAS, follow, MODERN, mcpWorld, said, until } from '../mcp/world.ts';

const LEGACY = '2025-11-25';
const schema = z.object({ uri: z.string(), to: z.string().optional() });
const touch = defineTool({ name: 'touch', schema }, ({ uri, to }, ctx) => {
  ctx.notify.resourceUpdated(uri, { to });
  return tool.text('Touched');
});
const resources = [defineResource({ name: 'a', uri: 'x://a' }, () => undefined)];
const worldOf = (options = {}) => mcpWorld({ streaming: true, tools: [touch], resources, ...options });
const urisIn = (stream) => stream.messages().flatMap(({ params }) => params?.uri ?? []);
const hears = (stream, uris) => until(() => expect(urisIn(stream)).toEqual(uris));
const URIS = ['x://a', 'x://b', 'x://c', 'x://d'];

async function subscribed(world, version = LEGACY, user = 'alice') {
  const raw = await world.raw(version, { user });
  if (version !== MODERN) for (const uri of URIS) await raw.rpc('resources/subscribe', { uri });
  const open = (headers) =>
    version === MODERN
      ? raw.start('subscriptions/listen', { notifications: { resourceSubscriptions: URIS } })
      : raw.get(headers);
  return {
    ...raw,
    open,
    listen: async (headers) => follow(await open(headers)),
    touch: (uri, to) => raw.call('touch', { uri, to }),
  };
}

describe.each(ERAS)('a notification stream on %s', (version) => {
  it("hears its user's and everyone's events, and not another's", async () => {
    const world = worldOf();
    const [alice, bob] = [await subscribed(world, version), await subscribed(world, version, 'bob')];
    const stream = await alice.listen();
    await bob.touch('x://a');
    await alice.touch('x://b');
    await hears(stream, ['x://b']);
    await bob.touch('x://c', 'everyone');
    await hears(stream, ['x://b', 'x://c']);
  });

  it('is capped for each user, and frees its place at its deadline', async () => {
    const world = worldOf({ maxStreamsPerUser: 2 });
    const [first, second, third] = await Promise.all([1, 2, 3].map(() => subscribed(world, version)));
    const kept = await first.listen();
    world.state.timeLimit = 3000;
    const brief = await second.listen();
    const refused = await third.open();
    expect([refused.status, refused.headers.get('retry-after')]).toEqual([429, '30']);
    const bobs = await (await subscribed(world, version, 'bob')).open();
    expect(bobs.status).toBe(200);
    await bobs.body.cancel();
    await brief.ended;
    if (version === MODERN) expect(brief.messages().at(-1).result.resultType).toBe('complete');
    world.state.timeLimit = 28_000;
    const next = await third.listen();
    await first.touch('x://a');
    await Promise.all([hears(kept, ['x://a']), hears(next, ['x://a'])]);
  });

  it('ends when its grant is revoked', async () => {
    const world = worldOf();
    world.state.timeLimit = 200_000;
    const stream = await (await subscribed(world, version)).listen();
    await world.stores.grants.remove({ connectionId: 'alice', id: 'grant' });
    await (await subscribed(world, version, 'bob')).touch('x://a', 'everyone');
    await stream.ended;
    expect(urisIn(stream)).toEqual([]);
  });
});

describe('subscriptions/listen', () => {
  it('acknowledges first, and names the subscription in each event', async () => {
    const raw = await subscribed(worldOf(), MODERN);
    const stream = await raw.listen();
    const _meta = { 'io.modelcontextprotocol/subscriptionId': raw.lastId() };
    await raw.touch('x://a');
    await hears(stream, ['x://a']);
    expect(stream.messages()).toMatchObject([
      { method: 'notifications/subscriptions/acknowledged' },
      { params: { _meta } },
    ]);
  });

  it('promises nothing and ends at once on the default door', async () => {
    const stream = await (await subscribed(worldOf({ streaming: false }), MODERN)).listen();
    await stream.ended;
    expect(stream.messages().map(({ params, result }) => params?.notifications ?? result.resultType)).toEqual([
      {},
      'complete',
    ]);
  });

  it('refuses a malformed or oversized filter', async () => {
    const raw = await worldOf().raw(MODERN);
    for (const resourceSubscriptions of ['x://a', Array.from({ length: 1000 }, (_, index) => `x://${index}`)]) {
      expect((await raw.rpc('subscriptions/listen', { notifications: { resourceSubscriptions } })).error.code).toBe(
        -32602,
      );
    }
  });
});

describe("a session's stream", () => {
  it('loses and repeats nothing when it is resumed, and ends the stream that it replaces', async () => {
    const world = worldOf({ maxStreamsPerUser: 1 });
    world.state.timeLimit = 200_000;
    const raw = await subscribed(world);
    const first = await raw.listen();
    await raw.touch('x://a');
    await hears(first, ['x://a']);
    // The client has gone, which the function cannot know: it writes the next event into the void.
    const lastEventId = first.lastId();
    await raw.touch('x://b');
    await hears(first, ['x://a', 'x://b']);
    const second = await raw.listen({ 'last-event-id': lastEventId });
    await raw.touch('x://c');
    await Promise.all([hears(second, ['x://b', 'x://c']), first.ended]);
    expect(urisIn(first)).toEqual(['x://a', 'x://b']);
  });

  it('misses nothing before it first opens or between two streams, even without Last-Event-ID', async () => {
    const world = worldOf();
    const raw = await subscribed(world, '2025-06-18');
    await raw.touch('x://a');
    world.state.timeLimit = 3000;
    const first = await raw.listen();
    await first.ended;
    await raw.touch('x://b');
    await hears(await raw.listen(), ['x://b']);
    expect(urisIn(first)).toEqual(['x://a']);
    expect(first.text).not.toMatch(/^data: *$/m);
  });

  it('follows subscriptions made elsewhere, and hears what is for its session alone', async () => {
    const world = worldOf();
    world.state.timeLimit = 200_000;
    const [raw, sibling] = [await subscribed(world), await subscribed(world)];
    const stream = await raw.listen();
    await raw.rpc('resources/unsubscribe', { uri: 'x://a' });
    await raw.rpc('resources/subscribe', { uri: 'x://new' });
    await raw.touch('x://a');
    await sibling.touch('x://b', 'session');
    await raw.touch('x://new', 'session');
    await hears(stream, ['x://new']);
    await raw.end();
    await stream.ended;
  });

  it('refuses a Last-Event-ID that is none of ours, and keeps no place for it', async () => {
    const world = worldOf();
    expect((await (await subscribed(world)).open({ 'last-event-id': 'nonsense' })).status).toBe(400);
    expect((await world.table.query('connection#alice', { prefix: 'stream#' })).items).toEqual([]);
  });
});

describe('a long call', () => {
  function waiting() {
    const signals = [];
    const gate = Promise.withResolvers();
    const wait = defineTool({ name: 'wait' }, async (_input, ctx) => {
      signals.push(ctx.signal);
      ctx.progress(1);
      await Promise.race([gate.promise, once(ctx.signal, 'abort')]);
      return tool.text('Done');
    });
    return { tools: [wait], signals, finish: gate.resolve };
  }
  const withProgress = { name: 'wait', _meta: { progressToken: 1 } };

  it.each([
    ['application/json, text/event-stream', /^(: heartbeat\n\n){3}event/],
    ['application/json', /^\n\n\n\{/],
  ])('keeps a silent reply alive for Accept %s', async (accept, start) => {
    const { tools, signals, finish } = waiting();
    const world = worldOf({ tools });
    world.state.timeLimit = 200_000;
    const raw = await world.raw(MODERN);
    vi.useFakeTimers({ toFake: ['setTimeout', 'setInterval', 'clearTimeout', 'clearInterval'] });
    onTestFinished(() => vi.useRealTimers());
    const response = raw.start('tools/call', { name: 'wait' }, { accept });
    while (signals.length === 0) await new Promise(setImmediate);
    await vi.advanceTimersByTimeAsync(35_000);
    finish();
    const stream = follow(await response);
    await stream.ended;
    expect([stream.text, said(stream.messages()[0].result)]).toEqual([expect.stringMatching(start), 'Done']);
  });

  it('is stopped at maxSeconds with a tool error', async () => {
    const raw = await worldOf({ tools: waiting().tools, streaming: { maxSeconds: 1 } }).raw(LEGACY);
    expect(said((await raw.rpc('tools/call', withProgress)).result)).toMatch(/ran out of time/);
  });

  it('is cancelled by its own session and by no other', async () => {
    const { tools, signals } = waiting();
    const world = worldOf({ tools });
    const [mine, other] = [await world.raw(LEGACY), await world.raw(LEGACY)];
    const streams = [
      follow(await mine.start('tools/call', withProgress)),
      follow(await other.start('tools/call', withProgress)),
    ];
    expect(other.lastId()).toBe(mine.lastId());
    await other.post({ jsonrpc: '2.0', method: 'notifications/cancelled', params: { requestId: other.lastId() } });
    await streams[1].ended;
    expect(signals.map(({ aborted }) => aborted)).toEqual([false, true]);
    await mine.post({ jsonrpc: '2.0', method: 'notifications/cancelled', params: { requestId: mine.lastId() } });
    await streams[0].ended;
  });

  it('is cancelled when a 2026-07-28 client hangs up, on a host that can tell', async () => {
    const { tools, signals } = waiting();
    await follow(await (await worldOf({ tools }).raw(MODERN)).start('tools/call', withProgress)).hangUp();
    await until(() => expect(signals[0].reason.message).toMatch(/cancelled/));
  });
});

it.each([false, true])('has published before the reply leaves, awaited or not (streaming: %s)', async (streaming) => {
  const world = worldOf({ streaming });
  await (await world.raw(MODERN)).call('touch', { uri: 'x://a' });
  const [head] = await world.stores.events.heads(['alice']);
  expect(head.latest.body).toContain('x://a');
});

it.each([
  [{ uri: 'x'.repeat(40_000) }, /limit is 30000/],
  [{ uri: 'x://a', to: 'session' }, /no session to notify/],
])('tells a publisher what is wrong with a notification: %#', async (input, message) => {
  const awaited = defineTool({ name: 'it', schema }, ({ uri, to }, ctx) => ctx.notify.resourceUpdated(uri, { to }));
  expect(said((await (await worldOf({ tools: [awaited] }).raw(MODERN)).call('it', input)).result)).toMatch(message);
});
