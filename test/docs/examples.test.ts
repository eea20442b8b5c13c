import { execFile } from 'node:child_process';
import { globSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import * as authoring from 'mcp-drawbridge';
import * as auth from 'mcp-drawbridge/auth';
import * as providers from 'mcp-drawbridge/providers';
import { expect, it, onTestFinished } from 'vitest';

const ROOT = join(import.meta.dirname, '../..');

/** What an example may use without declaring it, because the page around it says what it is. */
const GIVEN = `
declare const ctx: import('mcp-drawbridge').Context;
declare const bridge: import('mcp-drawbridge/cdk').Drawbridge;
declare const stack: import('aws-cdk-lib').Stack;
declare const bucket: import('aws-cdk-lib/aws-s3').IBucket;
declare const webhookFunction: import('aws-cdk-lib/aws-lambda').IFunction;
declare const folder: string, id: string, owner: string, repo: string, title: string;
declare const clientId: string, clientSecret: string, redirectUri: string, callbackUrl: URL;
interface Issue {}
interface Repo {}
declare const startRunner: typeof import(${JSON.stringify(join(ROOT, 'test/support/runner.ts'))}).startRunner;
declare function verifiedBody<Body>(event: unknown): Body;
`;

/** An excerpt, which is an example with no import at all, may also leave out the imports from these. */
const ENTRY_POINTS = {
  'mcp-drawbridge': authoring,
  'mcp-drawbridge/auth': auth,
  'mcp-drawbridge/providers': providers,
};

function importsFor(code: string) {
  if (/^\s*import /m.test(code)) return '';
  const isUsed = (name: string) => new RegExp(`(?<![\\w.])${name}[(.<]`).test(code) && !code.includes(`const ${name} `);
  const imports = Object.entries(ENTRY_POINTS).map(
    ([path, module]) => `import { ${Object.keys(module).filter(isUsed)} } from '${path}';`,
  );
  return imports.join('');
}

/** One file for each `ts` block. A block that begins `// name.ts` can be imported by the others on its page. */
function examplesIn(page: string) {
  const text = readFileSync(join(ROOT, page), 'utf8');
  const names = new Set();
  return [...text.matchAll(/^ *```(?:ts|typescript)\n(.*?)^ *```$/gms)].map(({ 1: code, index }) => {
    const line = text.slice(0, index).split('\n').length;
    const named = /^\s*\/\/ ([\w./-]+\.ts)\s/.exec(code)?.[1];
    const name = named && !names.has(named) ? named : `line-${line}.ts`;
    names.add(name);
    // Padded, so that an error's line number is the page's.
    return [join(page, name), `${importsFor(code)}${'\n'.repeat(line)}${code.replace(/^#!/, '//')}\nexport {};\n`];
  });
}

/** Any page may speak of a server's two files. One that shows its own replaces these. */
const serverFilesFor = (page: string) => [
  [join(page, 'auth.ts'), "export default {} as import('mcp-drawbridge/auth').Auth;"],
  [join(page, 'server.ts'), "export default {} as import('mcp-drawbridge').Server;"],
];

/** What `tsc` says of these files, in a project that has the package and this checkout's dependencies. */
async function typeCheck(files: string[][]) {
  const folder = mkdtempSync(join(tmpdir(), 'drawbridge-examples-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const { name, exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const paths = Object.entries(exports).map(([subpath, to]) => [
    name + subpath.slice(1),
    [join(ROOT, to['drawbridge-source'] ?? to)],
  ]);
  const compilerOptions = {
    paths: Object.fromEntries(paths),
    rewriteRelativeImportExtensions: false,
    allowImportingTsExtensions: true,
  };
  const tsconfig = {
    extends: join(ROOT, 'tsconfig.json'),
    compilerOptions,
    include: ['**/*.ts', join(ROOT, 'local/**/*.d.ts')],
    exclude: ['node_modules'],
  };
  const project = [
    ['tsconfig.json', JSON.stringify(tsconfig)],
    ['package.json', '{"type":"module"}'],
    ['given.d.ts', GIVEN],
  ];
  for (const [path, text] of [...project, ...files]) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  return new Promise((resolve) => {
    execFile(join(ROOT, 'node_modules/.bin/tsc'), ['--pretty', 'false'], { cwd: folder }, (error, stdout) =>
      resolve(error ? stdout || error.message : ''),
    );
  });
}

it('type-checks every example in the README and the docs', { timeout: 180_000 }, async () => {
  const pages = globSync(['README.md', 'docs/*.md'], { cwd: ROOT });
  const examples = pages.flatMap(examplesIn);
  expect(examples.length).toBeGreaterThan(10);
  expect(await typeCheck([...pages.flatMap(serverFilesFor), ...examples])).toBe('');
});

it('infers input, output, variables and custom values, and so refuses their misuse', { timeout: 180_000 }, async () => {
  const mistakes = [
    "defineTool({ name: 'a', schema: z.object({ n: z.number() }) }, ({ n }) => tool.text(n));",
    "defineTool({ name: 'a', outputSchema: z.object({ n: z.number() }) }, () => tool.structured({ n: '1' }));",
    "defineTool({ name: 'a', outputSchema: z.object({ n: z.number() }) }, () => tool.text('1'));",
    "definePrompt({ name: 'a', schema: z.object({ n: z.string() }), complete: { m: () => [] } }, () => prompt.message(''));",
    "defineTemplate({ name: 'a', uri: 'x://{id}{?q}' }, (uri, { q }) => resource.text(uri, q));",
    "defineServer({ name: 'a', version: '1', custom: () => ({ n: '1' }), tools: [needsNumber] });",
    "defineServer({ name: 'a', version: '1', tools: [needsNumber] });",
    "(await ctx.elicit('a', { message: '', schema: z.object({ n: z.number() }) })).content.n;",
  ];
  const preamble = `import { type Context, definePrompt, defineServer, defineTemplate, defineTool, prompt, resource, tool } from 'mcp-drawbridge';
    import * as z from 'zod';
    const needsNumber = defineTool({ name: 'a' }, (_input, ctx: Context<{ n: number }>) => tool.json(ctx.custom.n));
    defineServer({ name: 'a', version: '1', custom: async (ctx) => ({ n: ctx.user.subject.length }), tools: [needsNumber] });
    defineTool({ name: 'a', outputSchema: z.object({ n: z.number() }) }, async () => (ctx.auth.machine ? tool.error('No') : tool.structured({ n: 1 })));
    defineTool({ name: 'a', schema: { type: 'object', properties: { n: { type: 'number' } }, required: ['n'] } }, ({ n }) => tool.json(n));
    defineTemplate({ name: 'a', uri: 'x://{a,b:3}{/path*}' }, (uri, { a, b, path }) => resource.text(uri, a + b + path.join('/')));`;
  const report = await typeCheck([['misuse.ts', [preamble, ...mistakes].join('\n')]]);
  const lines = new Set([...report.matchAll(/^misuse\.ts\((\d+),/gm)].map(([, line]) => Number(line)));
  expect([...lines], report).toEqual(mistakes.map((_, index) => preamble.split('\n').length + index + 1));
});
