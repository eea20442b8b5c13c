import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { allItems } from '../../lib/stores/table.ts';
import { connectOfficial, OFFICIAL_CLIENTS } from '../support/official-clients.ts';
import { DEMO_FOLDER, startRunner, type TestRunner } from '../support/runner.ts';
import { authorize, callTool, postForm, refresh, signIn } from '../support/sign-in.ts';

let runner: TestRunner;
beforeAll(async () => {
  runner = await startRunner({ folder: DEMO_FOLDER });
});
afterAll(() => runner?.stop());

async function connect(kind, options) {
  const connection = await connectOfficial(kind, runner.mcpUrl, options);
  onTestFinished(() => connection.client.close());
  const call = async (name, input = {}) =>
    (await connection.client.callTool({ name, arguments: input })).content[0].text;
  const notes = async () => JSON.parse(await call('list_notes')).notes.map(({ text }) => text);
  return { ...connection, call, notes };
}

const atProvider = (token) =>
  fetch(`${runner.providerUrl}/api/notes`, { headers: { authorization: `Bearer ${token}` } });

/** The provider's access and refresh tokens, from its own records. */
function providerTokens() {
  const { records } = JSON.parse(readFileSync(join(runner.stateFolder, 'demo-provider.json'), 'utf8'));
  return records.flatMap(([key]) => /^(?:Access|Refresh)Token:(.+)/.exec(key)?.[1] ?? []);
}

test.each(OFFICIAL_CLIENTS)('%s, given only the URL, signs in, calls, refreshes and calls again', async (kind) => {
  const user = `user-of-${kind}`;
  const { client, saved, notes } = await connect(kind, { user });
  expect((await client.listTools()).tools.map(({ name }) => name)).toContain('list_notes');
  const first = await notes();
  expect(first[0]).toContain(user);

  const { refresh_token, access_token } = saved.tokens;
  saved.tokens = { ...saved.tokens, access_token: 'no-longer-good' };
  expect(await notes()).toEqual(first);
  expect(saved.signIns).toBe(1);
  expect(saved.tokens.refresh_token).not.toBe(refresh_token);
  expect([access_token, 'no-longer-good']).not.toContain(saved.tokens.access_token);
});

test.each(OFFICIAL_CLIENTS)('two users of one %s client get their own notes', async (kind) => {
  const ann = await connect(kind, { user: `ann-${kind}` });
  const bob = await connect(kind, { user: `bob-${kind}`, registration: ann.saved.client });
  expect(bob.saved.client.client_id).toBe(ann.saved.client.client_id);

  const { id } = JSON.parse(await ann.call('add_note', { text: 'For Ann only' }));
  expect(await bob.call('delete_note', { id })).toContain('no such note');
  expect(await ann.notes()).toContain('For Ann only');
  expect(await bob.notes()).toEqual([expect.stringContaining('bob-'), expect.stringContaining('bob-')]);
  expect(JSON.parse(await bob.call('whoami')).subject).toBe(`bob-${kind}`);

  await ann.call('delete_note', { id });
  expect(await ann.notes()).not.toContain('For Ann only');
});

test('fifty calls at once are all answered, each for its own user', async () => {
  const users = ['carol', 'dave'];
  const held = [await signIn(runner, { user: users[0] }), await signIn(runner, { user: users[1] })];
  const calls = Array.from({ length: 50 }, (_, at) => callTool(runner, held[at % 2].accessToken, 'list_notes'));
  for (const [at, { text }] of (await Promise.all(calls)).entries())
    expect(text).toContain(`Welcome, ${users[at % 2]}.`);
});

test("the provider's tokens and ours are not interchangeable", async () => {
  const { accessToken } = await signIn(runner);
  const theirs = providerTokens().slice(-2);
  expect((await Promise.all(theirs.map(atProvider))).map(({ status }) => status)).toContain(200);
  expect((await atProvider(accessToken)).status).toBe(401);
  for (const token of theirs) expect((await callTool(runner, token, 'list_notes')).status).toBe(401);
});

test('neither a dump of the table nor the logs hold a usable token', async () => {
  const held = await signIn(runner, { user: 'erin' });
  const { fields } = await authorize(runner, { user: 'erin', clientId: held.clientId });
  const rows = await Array.fromAsync(allItems(runner.table.scan));
  const dump = JSON.stringify(rows);
  const decoded = dump.match(/[\w-]{20,}/g).map((word) => Buffer.from(word, 'base64url').toString('latin1'));
  for (const secret of [held.accessToken, held.refreshToken, fields.code, ...providerTokens()]) {
    expect([dump, ...decoded, runner.logs()].join()).not.toContain(secret);
  }

  const own = rows.filter((row) => JSON.stringify(row).includes(held.clientId));
  const related = rows.filter(({ pk }) => own.some((row) => row.pk === pk));
  const candidates = new Set(JSON.stringify(related).match(/[\w.-]{20,}/g));
  expect(candidates.size).toBeGreaterThan(5);
  for (const candidate of candidates) {
    expect((await callTool(runner, candidate, 'list_notes')).status).toBe(401);
    expect((await refresh(runner, { ...held, refreshToken: candidate })).body.error).toBe('invalid_grant');
    expect((await postForm(runner, '/token', { ...fields, code: candidate })).body.error).toBe('invalid_grant');
    expect((await atProvider(candidate)).status).toBe(401);
  }
  expect((await callTool(runner, held.accessToken, 'list_notes')).text).toContain('erin');
});
