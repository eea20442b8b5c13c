import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { DEV, launch } from '../runner/dev-process.ts';
import { DEMO_FOLDER } from '../support/runner.ts';
import { callTool, refresh, signIn } from '../support/sign-in.ts';

test('the demo keeps sign-ins and notes across a restart, and renews a lapsed token', {
  timeout: 240_000,
}, async () => {
  const first = launch([...DEV, '--port', '0']);
  const target = { origin: await first.origin() };
  const { port } = new URL(target.origin);
  const stateFolder = join(DEMO_FOLDER, '.drawbridge', port);
  onTestFinished(() => rmSync(stateFolder, { recursive: true }));
  const held = await signIn(target, { user: 'Zoë <b>' });
  await callTool(target, held.accessToken, 'add_note', { text: 'Written before the restart' });
  first.child.kill('SIGKILL');
  await first.ended;

  // The provider forgets its access tokens, so the bridge has to use its refresh token.
  const file = join(stateFolder, 'demo-provider.json');
  const state = JSON.parse(readFileSync(file, 'utf8'));
  const records = state.records.filter(([key]) => !key.startsWith('AccessToken:'));
  expect(records.length).toBeLessThan(state.records.length);
  writeFileSync(file, JSON.stringify({ ...state, records }));

  const second = launch([...DEV, '--port', port]);
  await second.origin();
  const { text } = await callTool(target, held.accessToken, 'list_notes');
  expect(text).toContain('Welcome, Zoë <b>.');
  expect(text).toContain('Written before the restart');
  expect((await refresh(target, held)).status).toBe(200);
  await second.printed(/^POST \/mcp tools\/call list_notes 200 \d+ ms$/m);
  expect(first.text.stderr).toBe('');
});
