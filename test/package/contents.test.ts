import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, inject, it } from 'vitest';
import { run } from './shell.ts';

const { scratch, repository, tarball } = inject('package');
const manifest = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'));
const tool = (name: string) => join(repository, 'node_modules/.bin', name);
const packageOf = (specifier: string) => /^(@[^/]+\/)?[^/]+/.exec(specifier)[0];

it('passes publint', async () => {
  expect(await run(repository, tool('publint'), tarball, '--strict')).toContain('All good');
});

it('passes are-the-types-wrong, as an ES module', async () => {
  const report = await run(repository, tool('attw'), tarball, '--profile', 'esm-only', '--no-definitely-typed');

  expect(report).toContain('mcp-drawbridge/providers');
});

it('holds the build, the manual and the ready-made servers, and no state or secret', async () => {
  const files = (await run(scratch, 'tar', '-tzf', tarball)).trim().split('\n');
  const topLevel = new Set(files.map((file) => file.split('/')[1]));
  topLevel.delete('README.md');

  expect([...topLevel].sort()).toEqual(['LICENSE', 'dist', 'docs', 'package.json', 'servers']);
  expect(files.filter((file) => file.includes('/.'))).toEqual([]);
});

it('names no MCP SDK, AWS SDK or development package in its public declarations', () => {
  const files = new Set(Object.values(manifest.exports).flatMap(({ types }) => (types ? join(repository, types) : [])));
  const foreign = new Map<string, string>();
  for (const file of files) {
    for (const [, specifier] of readFileSync(file, 'utf8').matchAll(/(?:from |import\(|import )['"]([^'"]+)['"]/g)) {
      const declaration = join(dirname(file), specifier.replace(/\.[jt]s$/, '.d.ts'));
      if (specifier.startsWith('.') && existsSync(declaration)) files.add(declaration);
      else if (!specifier.startsWith('node:')) foreign.set(packageOf(specifier), relative(repository, file));
    }
  }
  const allowed = ['@standard-schema/spec', 'aws-cdk-lib', 'constructs', 'zod'];

  expect(files.size).toBeGreaterThan(50);
  expect([...foreign].filter(([name]) => !allowed.includes(name))).toEqual([]);
});

/** The URL of every module that importing this loads, on the machine's own Node. */
async function loadedBy(specifier: string) {
  const [hooks, list] = [join(scratch, 'hooks.mjs'), join(scratch, 'loaded.txt')];
  writeFileSync(list, '');
  writeFileSync(
    hooks,
    `import { appendFileSync } from 'node:fs';
     export const load = (url, context, next) => (appendFileSync(${JSON.stringify(list)}, url + '\\n'), next(url, context));`,
  );
  const script = `(await import('node:module')).register(${JSON.stringify(`file://${hooks}`)}); await import('${specifier}');`;
  await run(repository, 'node', '--input-type=module', '-e', script);
  return readFileSync(list, 'utf8');
}

it('loads no AWS or MCP code for /providers', async () => {
  const heavy = /@aws-sdk|@smithy|aws-cdk|@middy|@modelcontextprotocol|\/lib\/(mcp|stores)\//;
  const loaded = await loadedBy('mcp-drawbridge/providers');

  expect(loaded).toContain('/dist/lib/providers/presets/github.js');
  expect(loaded).not.toMatch(heavy);
  expect(await loadedBy('mcp-drawbridge/cdk')).toMatch(heavy);
});
