import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import fc from 'fast-check';
import { defineServer, defineTool, tool } from 'mcp-drawbridge';
import { run } from 'mcp-drawbridge/cli';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { scratch } from './command.ts';
import { BYTES, definitions } from './fixtures/definitions.ts';

const kit = defineServer({ name: 'kit', version: '1.2.3', ...definitions });

async function cli(args, { server = kit, input = '', atTerminal = false, ...options } = {}) {
  const [stdout, stderr] = [new PassThrough(), new PassThrough()];
  const stdin = Readable.from([Buffer.from(input)]);
  for (const stream of [stdin, stdout]) stream.isTTY = atTerminal;
  const collected = [stdout, stderr].map(async (stream) => Buffer.concat(await stream.toArray()));
  const code = await run(server, { args, stdin, stdout, stderr, ...options });
  for (const stream of [stdout, stderr]) stream.end();
  const [bytes, errors] = await Promise.all(collected);
  return { code, bytes, stdout: String(bytes), stderr: String(errors) };
}

async function echoed(args, options?) {
  const { stdout, stderr } = await cli(args, options);
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

const taking = (schema, name = 't') => ({
  server: defineServer({ name: 's', version: '1', tools: [defineTool({ name, description: 'd', schema }, tool.json)] }),
});

function file(content, name = 'value.json') {
  const path = join(scratch(), name);
  writeFileSync(path, content);
  return `@${path}`;
}

describe('flags', () => {
  it.each([
    ['--id 007', { id: '007', per_page: 10 }],
    ['--id=true --ratio -1.5e2 --per_page 007', { id: 'true', ratio: -150, per_page: 7 }],
    ['--id --json --per-page 3', { id: '--json', per_page: 3 }],
    ['--id a --dry-run', { dryRun: true }],
    ['--dryRun --id a', { dryRun: true }],
    ['--id a --dry-run --no-dry-run', { dryRun: false }],
    ['--id a --dry-run=false', { dryRun: false }],
    ['--id a --tags 007 --tags a,b --tags [1]', { tags: ['007', 'a,b', '[1]'] }],
    ['--id a --tags ["x","y"] --sizes [1,2] --sizes 3', { tags: ['x', 'y'], sizes: [1, 2, 3] }],
    ['--id a --tags []', { tags: [] }],
    ['--id a --state closed --filter {"a":[1]}', { state: 'closed', filter: { a: [1] } }],
    ['--id a --help me --version 2', { help: 'me', version: '2' }],
    ['--id @@alice', { id: '@alice' }],
    ['--input {"id":"x","ratio":1} --ratio 2', { id: 'x', ratio: 2 }],
  ])('reads %s', async (line, expected) => {
    expect(await echoed(['echo', ...line.split(' ')])).toMatchObject(expected);
  });

  it.each([
    ['', 'echo needs --id.'],
    ['--id a --ratio 0x10', '--ratio: expected a number.'],
    ['--id a --ratio=', '--ratio: expected a number.'],
    ['--id a --ratio 1,5', '--ratio: expected a number.'],
    ['--id a --per-page 1.5', '--per-page: expected a whole number.'],
    ['--id a --per-page 9007199254740993', '--per-page: the number is too large to stay exact.'],
    ['--id a --state shut', '--state: expected one of open, closed.'],
    ['--id a --dry-run maybe', '--dry-run: expected true or false.'],
    ['--id a --filter [1]', '--filter: expected a JSON object.'],
    ['--id a --id b', '--id: it takes one value'],
    ['--id a --ratoi 1', 'Did you mean --ratio?'],
    ['--id a stray', 'too many arguments'],
    ['--id @alice', 'For the text itself, write @@alice'],
    ['--id - --help -', 'only one value can come from stdin'],
    ['--id a --sizes ["x"]', 'Invalid arguments for echo: sizes.0'],
  ])('refuses "%s", and says why', async (line, message) => {
    const result = await cli(['echo', ...line.split(' ').filter(Boolean)]);
    expect(result).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining(message) });
  });

  it('warns of a key in --input that the tool does not have', async () => {
    const stderr = 'warning: echo has no argument named dryrun.\n';
    expect(await cli(['echo', '--input', '{"id":"a","dryrun":true}'])).toMatchObject({ code: 0, stderr });
  });

  it('passes any text on unchanged', async () => {
    const texts = fc.string({ unit: 'grapheme' }).filter((text) => text !== '-');
    const property = fc.asyncProperty(texts, async (id) => {
      expect(await echoed(['echo', '--id', id.replace(/^@/, '@@')])).toMatchObject({ id });
    });
    await fc.assert(property, { seed: 7, numRuns: 60 });
  });

  it('takes a value for another type than text only when nothing is lost', async () => {
    const options = taking(
      z.object({ a: z.array(z.union([z.string(), z.number()])), b: z.unknown(), c: z.number().nullable() }),
    );
    const args = 't --a 7 --a 007 --a 1.10 --a 9007199254740993 --b {"x":1} --c null'.split(' ');
    expect(await echoed(args, options)).toEqual({ a: [7, '007', '1.10', '9007199254740993'], b: { x: 1 }, c: null });
  });

  it('keeps apart arguments whose names look alike, or like its own', async () => {
    const names = ['a-b', 'aB', 'a_b', 'no-x', 'json', 'input', 'constructor', 'h', 'größe', 'filter[a]'];
    const properties = {
      ...Object.fromEntries(names.map((name) => [name, { type: 'string' }])),
      x: { type: 'boolean' },
    };
    const args = names.flatMap((name) => [name === 'filter[a]' ? '--filter-a' : `--${name}`, name]);
    const given = await echoed(['help', ...args, '--x'], taking({ type: 'object', properties }, 'help'));
    expect(given).toEqual({ ...Object.fromEntries(names.map((name) => [name, name])), x: true });
  });

  it('follows references, also circular ones, and sends the defaults of a raw schema', async () => {
    const $defs = { count: { type: 'integer' }, tree: { type: 'array', items: { $ref: '#/$defs/tree' } } };
    const properties = {
      n: { $ref: '#/$defs/count' },
      tree: { $ref: '#/$defs/tree' },
      level: { enum: [1, 2], default: 2 },
    };
    const options = taking({ type: 'object', $defs, properties });
    expect(await echoed(['t', '--n', '3', '--tree', '[[]]'], options)).toEqual({ n: 3, tree: [[[]]], level: 2 });
  });

  it('offers the arguments of every member of a union', async () => {
    const members = [
      z.object({ by: z.literal('id'), id: z.number() }),
      z.object({ by: z.literal('name'), name: z.string() }),
    ];
    const options = taking(z.discriminatedUnion('by', members));
    expect(await echoed(['t', '--by', 'name', '--name', '007'], options)).toEqual({ by: 'name', name: '007' });
    expect((await cli(['t', '--id', '1'], options)).stderr).toBe('error: t needs --by.\n');
  });
});

describe('values from files and stdin', () => {
  const json = '{\r\n  "name": "Zoë ✓"\r\n}\r\n';
  const utf16 = Buffer.from(`\uFEFF${json}`, 'utf16le');

  it.each([
    ['UTF-8', json],
    ['UTF-8 with a mark', `\uFEFF${json}`],
    ['UTF-16', utf16],
    ['UTF-16 without a mark', utf16.subarray(2)],
    ['big-endian UTF-16', Buffer.from(utf16).swap16()],
  ])('reads JSON saved as %s', async (_, content) => {
    const filter = { name: 'Zoë ✓' };
    expect(await echoed(['echo', '--id', 'a', '--filter', file(content)])).toMatchObject({ filter });
    expect(await echoed(['echo', '--id', 'a', '--filter', '-'], { input: content })).toMatchObject({ filter });
  });

  it('keeps text exactly, and trims a number', async () => {
    const args = ['echo', '--id', file(' two\r\nlines\n', 'a.txt'), '--ratio', '@-'];
    expect(await echoed(args, { input: '2.5\n' })).toMatchObject({ id: ' two\r\nlines\n', ratio: 2.5 });
  });

  it.each([
    [Buffer.from('{"id":"Zoë"}', 'latin1'), 'is not UTF-8 or UTF-16 text'],
    ['', 'is empty'],
    ['{\n"id": "secret",\n}', 'line 2: JSON allows no comma before a closing bracket'],
    ['{\n"id": "http://secret"\n// note\n}', 'line 3: JSON has no comments'],
    ['{“id”: “secret”}', 'line 1: JSON needs straight double quotes'],
    ['```json\n{"id": "secret"}\n```', 'line 1: remove the Markdown fence'],
    ['{"id": "secret",\n"ratio": NaN}', 'line 2: the only bare words'],
    ['{id:secret}', 'line 1: a key needs double quotes'],
    ['{"id":\u00a0"secret"}', 'line 1: it holds an unusual space'],
    ['{"id": secret}', 'is not valid JSON'],
    ['{"id": "secret",\n"ratio": 9007199254740993}', 'line 2: a whole number is too large to stay exact'],
    [`{"id": "secret${'\\"'.repeat(2_000_000)}`, 'line 1: not valid JSON (Unterminated string)'],
    ['{\r"id": "secret",\r\n"ratio": NaN}', 'line 3: the only bare words'],
    ['['.repeat(100_000), 'nested deeper than 200'],
  ])('names the cause, and quotes nothing, for bad file %#', async (content, message) => {
    const { code, stderr } = await cli(['echo', '--input', file(content)]);
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining(message) });
    expect(stderr).not.toContain('secret');
  });

  it('takes a text with millions of escapes', async () => {
    const id = '\n'.repeat(10_000_000);
    expect((await echoed(['echo', '--input', '-'], { input: JSON.stringify({ id }) })).id === id).toBe(true);
  });

  it('takes a large value, and refuses one above the limit', async () => {
    const id = 'a "quoted" line\n'.repeat(500_000);
    expect((await echoed(['echo', '--input', '-'], { input: JSON.stringify({ id }) })).id === id).toBe(true);
    expect((await cli(['echo', '--id', '-'], { input: Buffer.alloc(33 << 20, 'a') })).stderr).toContain(
      'larger than 32 MiB',
    );
  });
});

describe('help', () => {
  it('lists the tools, with an example', async () => {
    const { code, stdout } = await cli([], { name: 'acme' });
    expect(code).toBe(0);
    expect(stdout).toMatch(
      /Usage: acme .*Tools:\s+echo +The echo tool.*resources:read <uri>.*Example:\s+acme echo --id <string>/s,
    );
    expect((await cli(['--version'])).stdout).toBe('1.2.3\n');
  });

  it('describes each flag, under -h where the tool has taken --help', async () => {
    const help = (await cli(['echo', '-h'])).stdout.replace(/\s+/g, ' ');
    for (const text of [
      '--id <string> Which one (required)',
      '--per-page <integer> (default: 10)',
      '(or --no-dry-run)',
      '--tags <string> (repeatable)',
      '(choices: open, closed)',
      'Example: kit echo --id <string>',
    ]) {
      expect(help).toContain(text);
    }
  });

  it.each(['large', 'tools:list', 'prompts:get', 'prompts:get greet', 'resources:read'])(
    'has an example for %s',
    async (name) => {
      expect((await cli([...name.split(' '), '--help'])).stdout).toContain(`Example:\n  kit ${name}`);
    },
  );

  it('suggests the tool that was meant', async () => {
    expect(await cli(['ecoh'])).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining('Did you mean echo?'),
    });
  });
});

describe('results', () => {
  it.each([
    ['prompts:list', 'greet\tSays hello\n'],
    ['prompts:get greet --who 007', 'Hello, 007\n'],
    ['resources:list', 'notes://inbox\tinbox\n'],
    ['templates:list', 'notes://note/{id}\tnote\n'],
    ['resources:read notes://note/7', 'note 7'],
  ])('prints %s', async (line, stdout) => {
    expect(await cli(line.split(' '))).toMatchObject({ code: 0, stdout, stderr: '' });
  });

  it("puts a tool's error on stderr and exits 1, also with --json", async () => {
    expect(await cli(['fail'])).toMatchObject({ code: 1, stdout: '', stderr: 'error: No such note\n' });
    const { code, stdout } = await cli(['fail', '--json']);
    expect([code, JSON.parse(stdout).isError]).toEqual([1, true]);
  });

  it('gives bytes to a pipe, and neither bytes nor control characters to a terminal', async () => {
    expect([...(await cli(['picture'])).bytes]).toEqual([...BYTES]);
    expect(await cli(['picture'], { atTerminal: true })).toMatchObject({
      stdout: '',
      stderr: expect.stringContaining('5 bytes of image/png'),
    });
    expect((await cli(['prompts:get', 'greet', '--who', '\x1b[2J'], { atTerminal: true })).stdout).toBe(
      'Hello, ?[2J\n',
    );
  });
});

describe('questions', () => {
  it('asks the person at the terminal, until the answer fits', async () => {
    const { stdout, stderr } = await cli(['ask'], { atTerminal: true, input: '007\nold\n36\n' });
    expect(JSON.parse(stdout)).toEqual({ action: 'accept', content: { name: '007', age: 36 } });
    expect(stderr).toMatch(/Who are you\?.*expected a whole number/s);
  });

  it('cancels at the end of the input, and fails where there is no terminal', async () => {
    expect(JSON.parse((await cli(['ask'], { atTerminal: true })).stdout)).toEqual({ action: 'cancel' });
    expect(await cli(['ask'])).toMatchObject({ code: 1, stderr: expect.stringContaining('nobody here to answer') });
  });
});

describe('a server as its own command', () => {
  it('gives handlers the custom context and the user', async () => {
    const tools = [
      defineTool({ name: 'ctx', description: 'd' }, (_, ctx) => tool.json([ctx.custom, ctx.user.subject])),
    ];
    const server = defineServer({ name: 's', version: '1', tools, custom: () => 'from the hook' });
    expect(await echoed(['ctx'], { server, custom: { db: 1 }, user: { subject: 'ann' } })).toEqual([{ db: 1 }, 'ann']);
    expect(await echoed(['ctx'], { server })).toEqual(['from the hook', 'local']);
  });

  it('says that the API needs a provider', async () => {
    expect(await cli(['me'])).toMatchObject({ code: 1, stderr: expect.stringContaining('provider option') });
  });
});
