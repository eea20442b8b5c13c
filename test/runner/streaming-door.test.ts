import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { DOOR_HEADER, MARKED_CHALLENGE_HEADER, MARKED_STATUS_HEADER } from '../../lib/http/door.ts';
import { EDGE_ADDRESS } from '../../local/gateway/cloudfront.ts';
import type { TestRunner } from '../support/runner.ts';
import { SOURCE_ADDRESS_HEADER } from '../support/runner.ts';
import { PATIENTLY, send, startGate, startProbed } from './probe.ts';

const gate = await startGate();
const streamingProbe = `exports.handler = awslambda.streamifyResponse(async (event, raw) => {
  const { mode, prelude = '{"statusCode":200}' } = event.queryStringParameters ?? {};
  const stream = awslambda.HttpResponseStream.from(raw, JSON.parse(prelude));
  if (mode === 'end-only') return void stream.end('data');
  if (mode === 'no-write') return void stream.end();
  if (mode === 'late') await fetch('${gate.url}');
  stream.write(mode === 'empty' ? '' : mode ? 'first' : JSON.stringify({ event, environment: process.env }));
  if (mode === 'held' || mode === 'crash') await fetch('${gate.url}');
  if (mode === 'crash') process.exit(1);
  if (mode === 'held') stream.write('second', (error) => console.log('wrote on, error: ' + error));
  stream.end();
});`;

let runner: TestRunner;
beforeAll(async () => {
  const probe = (name) => (name === 'mcp' ? streamingProbe : 'exports.handler = async (event) => ({ event });');
  runner = await startProbed('streaming', probe);
});
afterAll(async () => {
  gate.close();
  await runner?.stop();
});

const url = (mode, prelude = { statusCode: 200 }) =>
  `${runner.mcpUrl}?${new URLSearchParams({ mode, prelude: JSON.stringify(prelude) })}`;

async function hold(mode, options) {
  const reader = (await fetch(url(mode), options)).body.pipeThrough(new TextDecoderStream()).getReader();
  expect((await reader.read()).value).toBe('first');
  return reader;
}

test.each(['/mcp', '/mcp/'])('%s arrives as a REST event, through the distribution', async (path) => {
  const headers = {
    'X-Twice': ['a', 'b'],
    'X-Forwarded-For': '203.0.113.1',
    [DOOR_HEADER]: 'guessed',
    [SOURCE_ADDRESS_HEADER]: '198.51.100.7',
  };
  const { event, environment } = (await send(`${runner.origin}${path}?a=1;a=x+y`, { headers })).json();
  expect(event).toMatchObject({
    httpMethod: 'GET',
    path,
    body: null,
    headers: { 'X-Twice': 'b', 'X-Forwarded-For': `203.0.113.1, 198.51.100.7, ${EDGE_ADDRESS}` },
    multiValueHeaders: { 'X-Twice': ['a', 'b'], [DOOR_HEADER]: [environment.DRAWBRIDGE_DOOR_SECRET] },
    multiValueQueryStringParameters: { a: ['1', 'x y'] },
    requestContext: { path: `/live${path}`, identity: { sourceIp: EDGE_ADDRESS } },
  });
  expect(environment.DRAWBRIDGE_ORIGIN).toBe(runner.origin);
});

test('every other path goes to the HTTP API, with the origin header', async () => {
  const { event } = (await send(`${runner.origin}/token`)).json();
  expect(event).toMatchObject({ version: '2.0', headers: { [DOOR_HEADER]: expect.any(String) } });
});

test('several held streams deliver as they go, beside other calls', async () => {
  const readers = await Promise.all(Array.from({ length: 6 }, () => hold('held')));
  expect((await send(runner.mcpUrl)).status).toBe(200);
  await vi.waitUntil(() => gate.waiting() === 6, PATIENTLY);
  gate.open();
  for (const reader of readers) expect((await reader.read()).value).toBe('second');
});

test('a function is not told that its caller has gone', async () => {
  const writes = () => runner.logs().match(/wrote on, error: (null|undefined)/g)?.length ?? 0;
  const before = writes();
  await (await hold('held')).cancel();
  await vi.waitUntil(() => gate.waiting() === 1, PATIENTLY);
  gate.open();
  await expect.poll(writes, PATIENTLY).toBeGreaterThan(before);
});

test('a caller may hang up before the stream has begun', async () => {
  const lines = () => runner.logs().match(/^DELETE \/mcp/gm)?.length;
  const caller = new AbortController();
  const call = send(url('late'), { method: 'DELETE', signal: caller.signal });
  await vi.waitUntil(() => gate.waiting() === 1, PATIENTLY);
  caller.abort();
  await expect(call).rejects.toThrow('aborted');
  expect((await send(runner.mcpUrl)).status).toBe(200);
  gate.open();
  await expect.poll(lines, PATIENTLY).toBe(1);
});

test('a function that dies in mid-stream breaks the response', async () => {
  const reader = await hold('crash');
  await vi.waitUntil(() => gate.waiting() === 1, PATIENTLY);
  gate.open();
  await expect(reader.read()).rejects.toThrow();
});

test('an empty body needs one empty write, and `end` alone is a 502', async () => {
  expect(await send(url('empty', { statusCode: 202 }))).toMatchObject({ status: 202, bytes: Buffer.alloc(0) });
  expect((await send(url('no-write', { statusCode: 202 }))).status).toBe(502);
  expect((await send(url('end-only'))).status).toBe(502);
});

test('a prelude with an unknown key is a 502', async () => {
  expect((await send(url('empty', { statusCode: 200, isBase64Encoded: false }))).status).toBe(502);
});

test('the REST API renames a plain challenge', async () => {
  const { headers } = await send(url('empty', { statusCode: 401, headers: { 'WWW-Authenticate': 'Bearer' } }));
  expect(headers['x-amzn-remapped-www-authenticate']).toBe('Bearer');
  expect(headers).not.toHaveProperty('www-authenticate');
});

test("the distribution's function restores a marked challenge, but never runs on an error", async () => {
  const headers = { [MARKED_STATUS_HEADER]: '403', [MARKED_CHALLENGE_HEADER]: 'Bearer scope="x"' };
  const restored = await send(url('empty', { statusCode: 200, headers, cookies: ['a=1', 'b=2'] }));
  expect(restored).toMatchObject({
    status: 403,
    headers: { 'www-authenticate': 'Bearer scope="x"', 'set-cookie': ['a=1', 'b=2'] },
  });
  expect(restored.headers).not.toHaveProperty(MARKED_STATUS_HEADER);
  expect(await send(url('empty', { statusCode: 400, headers }))).toMatchObject({ status: 400, headers });
});

test('CloudFront refuses a GET with a body', async () => {
  expect((await send(runner.mcpUrl, { headers: { 'content-length': 1 }, body: 'x' })).status).toBe(403);
});
