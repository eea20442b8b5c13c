import { readdirSync, readFileSync } from 'node:fs';
import * as providers from 'mcp-drawbridge/providers';
import { expect, test } from 'vitest';
import { appGuides } from '../../lib/providers/app-guides.ts';

const page = readFileSync(new URL('../../docs/providers.md', import.meta.url), 'utf8');
const exported = new Map(Object.entries(providers));
const ids = readdirSync(new URL('../../lib/providers/presets', import.meta.url)).map((file) => file.replace('.ts', ''));

test.each(ids)('the manual agrees with the %s preset and its guide', (id) => {
  const { name, scopes, keepAliveDays, revocationReach, apiBaseUrl, grantHosts } = exported.get(id)();
  const row = page.split('\n').find((line) => line.startsWith(`| [\`${id}\`]`));
  for (const scope of scopes) expect(row).toContain(`\`${scope}\``);
  expect(row).toContain(grantHosts ? `{${grantHosts.api.field}}` : `\`${apiBaseUrl}\``);
  expect(row).toContain(`| ${keepAliveDays ? `${keepAliveDays} days` : 'not needed'} | ${revocationReach} |`);
  const { consoleUrl, steps } = appGuides[id];
  const numbered = steps.map((step, index) => `${index + 1}. ${step}`).join('\n');
  expect(page).toContain(`### ${name}\n\nAt <${consoleUrl}>:\n\n${numbered}\n\nUnconfirmed: `);
});
