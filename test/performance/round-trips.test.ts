import { afterAll, beforeAll, expect, test } from 'vitest';
import { DEMO_FOLDER, startRunner, type TestRunner } from '../support/runner.ts';
import { register, rpc, signIn } from '../support/sign-in.ts';

let runner: TestRunner;
let accessToken: string;

beforeAll(async () => {
  runner = await startRunner({ folder: DEMO_FOLDER });
  ({ accessToken } = await signIn(runner));
});
afterAll(() => runner?.stop());

/** The table's share of the calls to AWS that `work` causes. */
async function tableCallsOf(work: () => Promise<unknown>) {
  runner.awsCalls.length = 0;
  await work();
  return runner.awsCalls.filter(({ action }) => action.startsWith('dynamodb:'));
}

async function expectOneReadOf(rows: number, headers = {}, params = {}) {
  const calls = await tableCallsOf(async () => {
    const { body } = await rpc(runner, accessToken, 'tools/call', { name: 'whoami', ...params }, headers);
    expect(body.result.content[0].text).toContain('alice');
  });
  expect(calls.map(({ action, keys }) => [action, keys.length])).toEqual([['dynamodb:BatchGetItem', rows]]);
}

test('a 2026-07-28 call takes one read and no write', () => {
  const headers = { 'mcp-protocol-version': '2026-07-28', 'mcp-method': 'tools/call', 'mcp-name': 'whoami' };
  const _meta = {
    'io.modelcontextprotocol/protocolVersion': '2026-07-28',
    'io.modelcontextprotocol/clientCapabilities': {},
  };
  return expectOneReadOf(2, headers, { _meta });
});

test('an older call without a session takes one read and no write', () => expectOneReadOf(2));

test('a session comes in the same read, and is not written to', async () => {
  const opening = { protocolVersion: '2025-11-25', capabilities: {}, clientInfo: { name: 'test', version: '1' } };
  const { headers } = await rpc(runner, accessToken, 'initialize', opening);
  await expectOneReadOf(3, { 'mcp-session-id': headers.get('mcp-session-id') });
});

test("a new client's sign-in takes at most nine requests, rate-limit counters aside", async () => {
  const { client_id: clientId } = await register(runner);
  const calls = await tableCallsOf(() => signIn(runner, { clientId, user: 'bob' }));
  const counted = calls.filter(({ keys }) => !keys[0].pk.startsWith('limit#'));
  expect(new Set(counted.map((call) => call.function))).toEqual(new Set(['authorize', 'callback', 'token']));
  expect(counted.length).toBeLessThanOrEqual(9);
});
