import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { synthesize } from '../../infra/synthesize.ts';
import { readyMade } from './ready-made.ts';

const ROOT = join(import.meta.dirname, '../..');
const SERVERS = 'google github slack notion microsoft atlassian linear salesforce typeform hubspot'.split(' ');

describe.each(SERVERS)('the %s server', (name) => {
  const folder = join(ROOT, 'servers', name);

  it('has three to six documented tools, each saying whether it changes anything', async () => {
    const tools = await (await readyMade(name)).listTools();
    const section = readFileSync(join(ROOT, 'docs/servers.md'), 'utf8')
      .split('\n## ')
      .find((text) => text.toLowerCase().startsWith(name));
    expect(tools.length).toBeGreaterThanOrEqual(3);
    expect(tools.length).toBeLessThanOrEqual(6);
    for (const { name, annotations } of tools) {
      expect(section).toContain(`\`${name}\``);
      const isChange = /^(create|add|post|update)_/.test(name);
      expect(annotations).toMatchObject(
        isChange ? { destructiveHint: name.startsWith('update') } : { readOnlyHint: true },
      );
    }
  });

  it('can be copied, as it imports only its own files, the public package and zod', () => {
    const source = readdirSync(folder)
      .map((file) => readFileSync(join(folder, file), 'utf8'))
      .join('');
    for (const [, from] of source.matchAll(/ from '([^']+)';/g)) {
      expect(from).toMatch(/^(\.\/[\w-]+\.ts|zod|mcp-drawbridge(\/auth|\/providers)?)$/);
    }
  });

  it('synthesizes', () => {
    const outdir = mkdtempSync(join(tmpdir(), 'drawbridge-'));
    onTestFinished(() => rmSync(outdir, { recursive: true }));
    // `local` gives the same templates, without CDK's slow validation.
    const { facts, stacks } = synthesize({ folder, stage: 'prod', outdir, local: true });
    expect(facts).toMatchObject({ name, provider: { id: name } });
    expect(JSON.stringify(stacks[1].template)).toContain(`/oauth/${name}/callback`);
  });
});
