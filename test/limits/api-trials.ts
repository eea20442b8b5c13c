import { defineServer } from 'mcp-drawbridge';
import { testServer, textOf } from 'mcp-drawbridge/testing';
import {
  apiOf,
  calling,
  fields,
  LISTING,
  listedTool,
  many,
  measured,
  openapi,
  posting,
  replying,
  STRING,
  warnings,
} from './described.ts';
import { list, MIB, nested, onBridge, throwing, x } from './trial.ts';

export const API_TRIALS = onBridge([
  { name: 'description: 1,000 MiB', run: throwing(() => apiOf(1000 * MIB)), answer: /^throws: .*100 MiB in all/ },
  {
    name: 'description: YAML nested 5,000 deep',
    run: throwing(() => apiOf(`paths: ${nested(5000)}`)),
    answer: /^throws: .*line 1, column \d+: .*maxDepth \(500\)/,
  },
  {
    name: 'description: YAML aliases that expand to 10,000,000 values',
    run: throwing(() =>
      apiOf(`a0: &a0 1\n${list(7, (at) => `a${at + 1}: &a${at + 1} [${`*a${at},`.repeat(10)}]\n`).join('')}`),
    ),
    answer: /^throws: .*over a million values/,
  },
  {
    name: 'description: a schema nested 2,000 deep',
    run: throwing(() =>
      apiOf(posting({}).replace('"schema":{}', `"schema":${'{"items":'.repeat(2000)}{}${'}'.repeat(2000)}`)),
    ),
    answer: /^throws: .*POST \/items: a schema is nested more than 200 deep/s,
  },
  {
    name: 'description: a shared schema nested 2,000 deep',
    run: () =>
      warnings(posting({ $ref: '#/deep' }).replace('{', `{"deep":${'{"items":'.repeat(2000)}{}${'}'.repeat(2000)},`)),
    answer: /^warns: .*take any value:.*nested more than 200 deep/s,
  },
  {
    name: 'description: 100 operations that cannot be served',
    run: () => warnings(many(100, () => ({ get: {}, trace: {} }))),
    answer: /^warns: .*and 90 more, in `skipped`/s,
  },
  {
    name: 'description: an id of 560 characters, and a description of 15,000',
    async run(setting) {
      const get = { operationId: x(560), summary: 'List', description: x(15_000) };
      const { name, description } = await listedTool(setting, openapi({ '/items': { get } }));
      return `listed: ${name} ${description}`;
    },
    answer: /^listed: x{49}_[\da-f]{6} .{400}…$/,
  },
  {
    name: 'description: a tool whose schema has 80,000 characters',
    async run(setting) {
      const { inputSchema } = await listedTool(setting, posting(fields(100, fields(2, { description: x(400) }))));
      const text = JSON.stringify(inputSchema);
      return `listed: ${Math.ceil(text.length / 1000)} kB, ${text}`;
    },
    answer: /^listed: [1-8] kB, .*"field99":\{"type":"object"\}/,
  },
  ...Object.entries({
    maxReplyLength: [10_000_000, '2,000 to 1,000,000'],
    prefix: [x(240), 'up to 23 more'],
    title: [x(600), 'up to 60 characters'],
    rename: [{ list: x(560) }, '1 to 56 letters'],
  }).map(([option, [value, limit]]) => ({
    name: `defineApi: ten times the most for ${option}`,
    run: throwing(() => apiOf(LISTING, { [option]: value })),
    answer: new RegExp(`^throws: defineApi: ${option} must be .*${limit}`),
  })),
  {
    // Over HTTP, the limit of a request comes first.
    name: 'write_api: a body nested 2,000 deep',
    async run() {
      const client = testServer(defineServer({ name: 'acme', version: '1', apis: [await apiOf(posting({}))] }));
      return `error: ${textOf(await client.callTool('write_api', { operation: 'add', body: JSON.parse(nested(2000)) }))}`;
    },
    answer: /^error: body is nested more than 200 deep/,
  },
  {
    name: 'write_api: a body that takes 10,000,000 checks',
    run: calling(
      () => posting({ type: 'array', items: { anyOf: list(200, (at) => ({ type: 'integer', minimum: 200 - at })) } }),
      'write_api',
      { operation: 'add', body: list(50_000, () => 1) },
    ),
    answer: /^error: body has too many parts to check/,
    isSlow: true,
  },
  {
    name: 'write_api: 100 wrong arguments',
    run: calling(() => posting({ items: STRING }), 'write_api', { operation: 'add', body: list(100, () => ({})) }),
    answer: /^error: .*body\[9\] must be string, and is an object; and more\./,
  },
  {
    name: 'read_api: a select of 40,000 characters',
    run: calling(() => LISTING, 'read_api', { operation: 'list', select: x(40_000) }),
    answer: /^error: select is longer than 4000 characters/,
  },
  {
    name: 'read_api: a select nested 200 deep',
    run: calling(() => LISTING, 'read_api', { operation: 'list', select: `${'a.'.repeat(199)}a` }),
    answer: /^error: select is nested more than 20 deep/,
  },
  {
    name: 'read_api: a reply of 240,000 characters',
    run: replying(() => Response.json(list(2400, (id) => ({ id, name: x(80) })))),
    answer: /^result: .*"_shortened":"Left out: .*\((1\d|2[0-4]) kB\)$/,
  },
  {
    name: 'read_api: a long reply nested 1,000 deep',
    run: replying(() => Response.json({ text: x(30_000), deep: JSON.parse(nested(1000)) })),
    answer: /^result: .*"_shortened":"Left out: .*nested more than 100 deep/,
  },
  {
    name: 'read_api: an image of 10 MiB',
    run: replying(() => new Response(new Uint8Array(10 * MIB), { headers: { 'content-type': 'image/png' } })),
    answer: /^result: .*too large to show/,
  },
  {
    name: 'read_api: a sound of 10 MiB',
    run: replying(() => new Response(new Uint8Array(10 * MIB), { headers: { 'content-type': 'audio/mpeg' } })),
    answer: /^result: .*too large to show/,
  },
  {
    name: 'read_api: a location of 240,000 characters',
    run: replying(() => new Response(null, { status: 201, headers: { location: x(240_000) } })),
    answer: /^result: \{"status":201,"location":"x{23800}…"\} \(24 kB\)$/,
  },
  {
    name: 'describe_api: arguments of 80,000 characters',
    run: measured(calling(() => posting(fields(3200, STRING)), 'describe_api', { operation: 'add' })),
    answer: /^result: .*3000 more fields.*For what … hides.*\([1-8] kB\)$/,
  },
  {
    name: 'search_api: a query of 10,000 characters',
    run: calling(() => LISTING, 'search_api', { query: 'list item '.repeat(1000) }),
    answer: /^result: .*"id":"list".*Only the first 5 wordings in the first 1000 characters/,
  },
  {
    name: 'search_api: 50 wordings',
    run: calling(() => LISTING, 'search_api', { query: 'list items;'.repeat(50) }),
    answer: /^result: .*"id":"list".*Only the first 5 wordings/,
  },
  {
    name: 'search_api: 500 results at a time',
    run: calling(() => LISTING, 'search_api', { query: 'list', limit: 500 }),
    answer: /^error: .*limit.*50/,
  },
  {
    name: 'search_api: results of 160,000 characters',
    run: measured(
      calling(() => many(50, (at) => ({ get: { operationId: `get${at}`, tags: ['all'] } }), x(3100)), 'search_api', {
        group: '*',
      }),
    ),
    answer: /^result: .*"nextOffset":5\} \(16 kB\)$/,
  },
  {
    name: 'search_api: 1,500 groups',
    run: calling(() => many(1500, () => ({ get: {} })), 'search_api', {}),
    answer: /^result: .*"smallerGroups":1350/,
  },
]);
