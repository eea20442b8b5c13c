import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { httpApi } from '../../local/gateway/http-api.ts';
import { theOne } from '../../local/template/resources.ts';
import type { TestRunner } from '../support/runner.ts';
import { SOURCE_ADDRESS_HEADER } from '../support/runner.ts';
import { send, startProbed } from './probe.ts';

const probe = (name) => `exports.handler = async (event) => {
  if (event.headers?.['x-fail']) throw new Error('failed on purpose');
  if (event.headers?.['x-reply']) return JSON.parse(event.headers['x-reply']);
  return { name: '${name}', event, environment: process.env };
};`;

let runner: TestRunner;
beforeAll(async () => {
  runner = await startProbed('plain', probe, { EXTRA: 'given' });
});
afterAll(() => runner?.stop());

const seen = async (path, options) => (await send(runner.origin + path, options)).json();

test.each([
  ['/authorize', 'authorize'],
  ['/oauth/acme-docs/callback', 'callback'],
  ['/revoke', 'token'],
  ['/mcp', 'mcp'],
  ['/mcp/', 'mcp'],
  ['/notifications', 'socket'],
  ['/oauth/other/callback', 'discovery'],
  ['/mcpx', 'discovery'],
])('the template routes %s to %s', async (path, name) => {
  expect((await seen(path)).name).toBe(name);
});

test('a request arrives as a version 2 event', async () => {
  const before = Date.now();
  const headers = { 'X-Twice': ['a', 'b'], Cookie: 'one=1; two=2', [SOURCE_ADDRESS_HEADER]: '198.51.100.7' };
  const { event } = await seen('/authorize?a=1&a=2&b=x%2By+z', { headers });
  expect(event).toMatchObject({
    version: '2.0',
    routeKey: 'ANY /authorize',
    rawQueryString: 'a=1&a=2&b=x%2By+z',
    queryStringParameters: { a: '1,2' },
    cookies: ['one=1', 'two=2'],
    headers: { 'x-twice': 'a,b', host: expect.stringContaining('.execute-api.') },
    requestContext: { http: { method: 'GET', sourceIp: '198.51.100.7' } },
  });
  expect(event.requestContext.timeEpoch).toBeGreaterThanOrEqual(before);
  expect(event).not.toHaveProperty('body');
  expect(event.headers).not.toHaveProperty('cookie');
});

test('a form arrives in base64, and JSON as text', async () => {
  const post = (type) => seen('/token', { method: 'POST', headers: { 'content-type': type }, body: 'é' });
  expect((await post('application/x-www-form-urlencoded')).event).toMatchObject({
    body: 'w6k=',
    isBase64Encoded: true,
  });
  expect((await post('application/json')).event).toMatchObject({ body: 'é', isBase64Encoded: false });
});

test('a reply keeps its status, challenge, cookies and binary body', async () => {
  const headers = { 'www-authenticate': 'Bearer' };
  const reply = { statusCode: 401, headers, cookies: ['a=1', 'b=2'], body: '/wA=', isBase64Encoded: true };
  const response = await send(runner.mcpUrl, { headers: { 'x-reply': JSON.stringify(reply) } });
  expect(response).toMatchObject({ status: 401, headers: { ...headers, 'set-cookie': ['a=1', 'b=2'] } });
  expect([...response.bytes]).toEqual([255, 0]);
});

test.each([
  ['throws', { 'x-fail': 'yes' }],
  ['gives a header that is not HTTP', { 'x-reply': '{"statusCode":200,"headers":{"a":"b\\nc"}}' }],
  ['gives a status that is not HTTP', { 'x-reply': '{"statusCode":7}' }],
])('a function that %s is a 500', async (_what, headers) => {
  expect((await send(runner.mcpUrl, { headers })).status).toBe(500);
});

test("a function has the template's variables with local URLs, and none of this process's", async () => {
  const { environment } = await seen('/token');
  expect(environment).toMatchObject({
    EXTRA: 'given',
    DRAWBRIDGE_ORIGIN: runner.origin,
    DRAWBRIDGE_SOCKET_URL: `${runner.origin.replace('http', 'ws')}/live`,
    AWS_ENDPOINT_URL: runner.awsConfig.endpoint,
    AWS_EC2_METADATA_DISABLED: 'true',
  });
  expect(Object.keys(environment).filter((name) => !/^(DRAWBRIDGE_|AWS_)/.test(name))).toEqual(['EXTRA']);
  expect(JSON.stringify(environment)).not.toContain('amazonaws.com');
});

test.each([
  ["a body over Lambda's 6 MB", '', { method: 'POST', body: Buffer.alloc(7e6) }, 413],
  ['headers over 10 KB', '', { headers: { big: 'x'.repeat(11_000) } }, 431],
  ['a URL over 10 KB', `?${'x'.repeat(11_000)}`, {}, 414],
  ['a foreign host', '', { headers: { host: 'site.example' } }, 403],
  ['a foreign origin', '', { headers: { origin: 'https://site.example' } }, 403],
])('%s is refused', async (_what, query, options, status) => {
  expect((await send(runner.mcpUrl + query, options)).status).toBe(status);
});

test('a body ten times the limit is refused, and the caller can read the refusal', async () => {
  expect((await fetch(runner.mcpUrl, { method: 'POST', body: Buffer.alloc(1e8) })).status).toBe(413);
});

test('an offer to upgrade to HTTP/2 is ignored', async () => {
  const headers = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'content-type': 'application/json' };
  expect((await seen('/mcp', { method: 'POST', headers, body: '{}' })).event.body).toBe('{}');
});

test('the gateway gives up 30 s after the request arrived', async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const { resources } = runner.deployment;
  const { id } = theOne(resources, 'AWS::ApiGatewayV2::Api', { ProtocolType: 'HTTP' });
  const gateway = httpApi(resources, id, () => () => new Promise(() => {}));
  const request = { method: 'GET', path: '/mcp', query: '', headers: [], body: Buffer.alloc(0), sourceIp: '::1' };
  const answered = vi.fn();
  gateway({ ...request, receivedAt: Date.now() - 10_000 }).then(answered);
  await vi.advanceTimersByTimeAsync(19_999);
  expect(answered).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(1);
  expect(answered).toHaveBeenCalledWith(expect.objectContaining({ status: 503 }));
});

test("a request's line names the tool, and never the query or a token", async () => {
  const body = JSON.stringify({ jsonrpc: '2.0', method: 'tools/call', params: { name: 'find', arguments: 'private' } });
  const headers = { authorization: 'Bearer private' };
  await send(`${runner.mcpUrl}/${'private'.repeat(8)}?code=private`, { method: 'POST', headers, body });
  expect(runner.logs()).toMatch(/^POST \/mcp\/… tools\/call find 200 \d+ ms$/m);
  expect(runner.logs()).not.toContain('private');
});

test("the template's schedule invokes the sweeper every five minutes", async () => {
  expect(runner.deployment.schedules.map(({ milliseconds }) => milliseconds)).toEqual([300_000]);
  expect(await runner.sweep()).toMatchObject({ name: 'sweeper' });
});
