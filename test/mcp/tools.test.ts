import { currentContext, defineTool, resource, tool, UserError } from 'mcp-drawbridge';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { StoreUnavailableError } from '../../lib/stores/errors.ts';
import { ERAS, MODERN, mcpWorld, said } from './world.ts';

const add = defineTool(
  {
    name: 'add',
    title: 'Add',
    icons: [{ src: 'https://example.com/add.png' }],
    annotations: { readOnlyHint: true },
    schema: z.object({ a: z.number(), b: z.number().default(1) }),
    outputSchema: z.object({ sum: z.number() }),
  },
  ({ a, b }) => tool.structured({ sum: a + b, internal: 'hidden' }),
);
const only = (handler, config = {}) => ({ tools: [defineTool({ name: 'it', ...config }, handler)] });
const throwing = (error) => () => Promise.reject(error);

describe.each(ERAS)('tools on %s', (version) => {
  const call = async (world, name = 'it', input = undefined) =>
    (await world.connect(version)).callTool({ name, arguments: input });

  it('lists a tool with its schemas, and calls it with defaults filled in and output stripped to its schema', async () => {
    const client = await mcpWorld({ tools: [add], instructions: 'Add things', icons: add.icons }).connect(version);
    expect(client.getInstructions()).toBe('Add things');
    expect(client.getServerVersion()).toMatchObject({ name: 'test', icons: add.icons });
    expect((await client.listTools()).tools).toMatchObject([
      {
        name: 'add',
        title: 'Add',
        icons: add.icons,
        annotations: { readOnlyHint: true },
        inputSchema: { type: 'object', required: ['a'] },
        outputSchema: { required: ['sum'] },
      },
    ]);
    const result = await client.callTool({ name: 'add', arguments: { a: 2 } });
    expect([result.structuredContent, said(result)]).toEqual([{ sum: 3 }, '{"sum":3}']);
  });

  it('carries every kind of content, and one error makes a mix an error', async () => {
    const parts = [
      tool.json({ a: 1 }),
      tool.media('image', new Uint8Array([1, 2, 3]), 'image/png'),
      tool.media('audio', 'AQID', 'audio/wav'),
      tool.resource(resource.blob('x://b', Buffer.from('hi'))),
      tool.link({ uri: 'x://c', name: 'c' }),
      tool.error('Half done'),
    ];
    expect(await call(mcpWorld(only(() => tool.mix(parts))))).toMatchObject({
      isError: true,
      content: [
        { type: 'text', text: '{"a":1}' },
        { type: 'image', data: 'AQID' },
        { type: 'audio', data: 'AQID' },
        { type: 'resource', resource: { uri: 'x://b', blob: 'aGk=' } },
        { type: 'resource_link', uri: 'x://c' },
        { text: 'Half done' },
      ],
    });
  });

  it('gives structured content that is no object in the form that the revision takes', async () => {
    const client = await mcpWorld(only(() => tool.structured([1]), { outputSchema: z.array(z.number()) })).connect(
      version,
    );
    await client.listTools();
    expect((await client.callTool({ name: 'it' })).structuredContent).toEqual(
      version === MODERN ? [1] : { result: [1] },
    );
  });

  it('answers bad arguments with a tool error that names the field', async () => {
    const result = await call(mcpWorld({ tools: [add] }), 'add', { a: 'two' });
    expect([result.isError, said(result)]).toEqual([true, expect.stringMatching(/^Invalid arguments for add: a: /)]);
  });

  it("keeps a thrown error's message from the client and from the log", async () => {
    const world = mcpWorld(only(throwing(new TypeError('token gho_secret'))));
    const result = await call(world);
    expect(result.isError).toBe(true);
    expect(JSON.stringify(result)).not.toMatch(/gho_secret|\.ts:/);
    expect(world.logs()).toMatch(/"name":"it","error":"TypeError"/);
    expect(world.logs()).not.toContain('gho_secret');
  });

  it.each([
    ['a UserError', throwing(new UserError('No such note')), {}, /^No such note$/],
    ["the provider's error", (_input, ctx) => ctx.api.get('/gone'), {}, /404/],
    ['a result that is none', () => 'text', {}, /returned no content/],
    ['malformed content', () => tool.text(undefined), {}, /invalid result: content\.0/],
    [
      'output against its schema',
      () => tool.structured({ n: 'x' }),
      { outputSchema: z.object({ n: z.number() }) },
      /broke its outputSchema: n:/,
    ],
    ['what JSON cannot hold', () => ({ content: [], _meta: { n: 1n } }), {}, /failed unexpectedly/],
    [
      'a result too large for Lambda',
      () => tool.text('x'.repeat(6_000_000)),
      {},
      /too large: the limit is 5500000 bytes/,
    ],
    ['a result that escaping makes too large', () => tool.text('"'.repeat(1_600_000)), {}, /too large/],
    ['a store outage once it may have had effects', throwing(new StoreUnavailableError()), {}, /may have been done/],
  ])('turns %s into a tool error', async (_name, handler, config, message) => {
    const result = await call(mcpWorld(only(handler, config)));
    expect([result.isError, said(result)]).toEqual([true, expect.stringMatching(message)]);
  });

  it('does not count what the output schema strips towards the size of a result', async () => {
    const handler = () => tool.structured({ n: 1, rest: 'x'.repeat(6_000_000) });
    const result = await call(mcpWorld(only(handler, { outputSchema: z.object({ n: z.number() }) })));
    expect(said(result)).toBe('{"n":1}');
  });

  it('throws a store outage, for a 503, while nothing can have had effects', async () => {
    const outage = throwing(new StoreUnavailableError());
    for (const options of [
      only(outage, { annotations: { readOnlyHint: true } }),
      { ...only(tool.json), custom: outage },
    ]) {
      const raw = await mcpWorld(options).raw(version);
      await expect(raw.call('it')).rejects.toBeInstanceOf(StoreUnavailableError);
    }
  });

  it('fires the signal before the deadline, and replies even if the tool ignores it', async () => {
    let signal: AbortSignal;
    const world = mcpWorld(
      only((_input, ctx) => {
        signal = ctx.signal;
        return new Promise(() => {});
      }),
    );
    world.state.timeLimit = 1500;
    expect(said(await call(world))).toMatch(/ran out of time/);
    expect(signal.aborted).toBe(true);
  });

  it('neither lists nor runs a tool that is not enabled for this user', async () => {
    const world = mcpWorld(only(() => tool.text('ran'), { enabled: async (ctx) => ctx.user.subject === 'bob' }));
    const [alice, bob] = [await world.connect(version), await world.connect(version, { user: 'bob' })];
    expect((await alice.listTools()).tools).toEqual([]);
    await expect(alice.callTool({ name: 'it' })).rejects.toThrow('Unknown tool: "it"');
    expect(said(await bob.callTool({ name: 'it' }))).toBe('ran');
  });

  it('reads getters for each request, in the context of its user', async () => {
    const personal = defineTool(
      {
        name: 'it',
        enabled: () => new Promise((resolve) => setImmediate(resolve, true)),
        get description() {
          return `For ${currentContext().custom.shout}`;
        },
        get schema() {
          return z.object({ [currentContext().user.subject]: z.string() });
        },
      },
      tool.json,
    );
    const world = mcpWorld({ tools: [personal], custom: async (ctx) => ({ shout: ctx.user.subject.toUpperCase() }) });
    const clients = await Promise.all(['alice', 'bob'].map((user) => world.connect(version, { user })));
    const lists = await Promise.all(clients.map((client) => client.listTools()));
    expect(lists.map(({ tools: [listed] }) => [listed.description, listed.inputSchema.required])).toEqual([
      ['For ALICE', ['alice']],
      ['For BOB', ['bob']],
    ]);
    expect(said(await clients[1].callTool({ name: 'it', arguments: { bob: 'hi' } }))).toBe('{"bob":"hi"}');
  });

  it('pages a list in the order of its definitions, with cache hints only where they exist', async () => {
    const tools = [...'edcba'].map((name) => defineTool({ name, enabled: () => name !== 'd' }, tool.json));
    const raw = await mcpWorld({ tools, pageSize: 2, cacheSeconds: 60 }).raw(version);
    const { result: first } = await raw.rpc('tools/list');
    const { result: second } = await raw.rpc('tools/list', { cursor: first.nextCursor });
    expect([first, second].map((page) => page.tools.map(({ name }) => name).join(''))).toEqual(['ec', 'ba']);
    expect(second.nextCursor).toBeUndefined();
    expect([first.ttlMs, first.cacheScope]).toEqual(version === MODERN ? [60_000, 'private'] : [undefined, undefined]);
    expect((await raw.rpc('tools/list', { cursor: 'made-up' })).error.code).toBe(-32602);
  });

  it.each([false, true])('makes no store request for a plain call (streaming: %s)', async (streaming) => {
    const world = mcpWorld({ tools: [add], streaming });
    const raw = await world.raw(version);
    world.storeCalls.length = 0;
    expect((await raw.call('add', { a: 1 })).result.structuredContent).toEqual({ sum: 2 });
    expect(world.storeCalls).toEqual([]);
  });
});

it('gives a link as text to a revision that has no links', async () => {
  const raw = await mcpWorld(only(() => tool.link({ uri: 'x://c', name: 'c' }))).raw('2025-03-26');
  expect((await raw.call('it')).result.content).toEqual([{ type: 'text', text: 'c: x://c' }]);
});

it('compares Mcp-Param headers with the arguments that they mirror', async () => {
  const schema = z.object({ region: z.string().meta({ 'x-mcp-header': 'Region' }) });
  const raw = await mcpWorld(only(({ region }) => tool.text(region), { schema })).raw(MODERN);
  const withHeader = (region) =>
    raw.rpc('tools/call', { name: 'it', arguments: { region: 'eu' } }, { 'mcp-param-region': region });
  expect(said((await withHeader('eu')).result)).toBe('eu');
  expect(await withHeader('us')).toMatchObject({ status: 400, error: { code: -32020 } });
});
