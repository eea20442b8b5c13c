import { once } from 'node:events';
import { ApiGatewayManagementApi } from '@aws-sdk/client-apigatewaymanagementapi';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import type { TestRunner } from '../support/runner.ts';
import { PATIENTLY, startGate, startProbed } from './probe.ts';

const gate = await startGate();
const probe = () => `exports.handler = async (event) => {
  console.log(JSON.stringify(event));
  if (event.queryStringParameters?.wait) await fetch('${gate.url}');
  const protocol = event.headers?.['Sec-WebSocket-Protocol'];
  const headers = protocol ? { 'Sec-WebSocket-Protocol': protocol } : {};
  return { statusCode: Number(event.queryStringParameters?.status ?? 200), headers };
};`;

let runner: TestRunner;
let environment: Record<string, string>;
let management: ApiGatewayManagementApi;
beforeAll(async () => {
  runner = await startProbed('plain', probe);
  environment = runner.deployment.functions[0].environment;
  management = new ApiGatewayManagementApi({
    ...runner.awsConfig,
    endpoint: environment.DRAWBRIDGE_SOCKET_CALLBACK_URL,
  });
});
afterAll(async () => {
  gate.close();
  await runner?.stop();
});

const events = () => (runner.logs().match(/^\{.*/gm) ?? []).map((line) => JSON.parse(line));
const lastId = () =>
  events().findLast((event) => event.requestContext.routeKey === '$connect').requestContext.connectionId;
const connect = (query = '', ...rest) => new WebSocket(environment.DRAWBRIDGE_SOCKET_URL + query, ...rest);

async function opened(...input) {
  const socket = connect(...input);
  await once(socket, 'open');
  return { socket, ConnectionId: lastId() };
}

test('a socket is gone until $connect has returned, and then takes pushes', async () => {
  const socket = connect('?wait=yes');
  await vi.waitUntil(() => gate.waiting() === 1, PATIENTLY);
  const push = { ConnectionId: lastId(), Data: 'é' };
  await expect(management.postToConnection(push)).rejects.toMatchObject({ name: 'GoneException' });
  gate.open();
  await once(socket, 'open');
  const [[data, isBinary]] = await Promise.all([once(socket, 'message'), management.postToConnection(push)]);
  expect([data.toString(), isBinary]).toEqual(['é', false]);
});

test("$connect's refusal is the handshake's status", async () => {
  await expect(opened('?status=401')).rejects.toThrow('401');
});

test("a website's socket is refused", async () => {
  await expect(opened('', { origin: 'https://site.example' })).rejects.toThrow('403');
});

test('the subprotocol is the one that $connect names', async () => {
  expect((await opened('', 'mcp')).socket.protocol).toBe('mcp');
});

test('messages go to $default and a close to $disconnect', async () => {
  const { socket, ConnectionId } = await opened();
  const own = () => events().filter((event) => event.requestContext.connectionId === ConnectionId);
  socket.send('hello');
  await vi.waitUntil(() => own().length === 2, PATIENTLY);
  await Promise.all([once(socket, 'close'), management.deleteConnection({ ConnectionId })]);
  await vi.waitUntil(() => own().length === 3, PATIENTLY);
  expect(own().map(({ requestContext, body }) => [requestContext.eventType, body])).toEqual([
    ['CONNECT', undefined],
    ['MESSAGE', 'hello'],
    ['DISCONNECT', undefined],
  ]);
  await expect(management.deleteConnection({ ConnectionId })).rejects.toMatchObject({ name: 'GoneException' });
});

test.each([
  ['a frame over 32 KB', 'x'.repeat(32 * 1024 + 1), 1009],
  ['a binary frame', Buffer.from('x'), 1003],
])('%s closes the socket', async (_what, data, code) => {
  const { socket } = await opened();
  socket.send(data);
  expect((await once(socket, 'close'))[0]).toBe(code);
});

test('a push over 32 KB is refused', async () => {
  const { ConnectionId } = await opened();
  const push = management.postToConnection({ ConnectionId, Data: 'x'.repeat(32 * 1024 + 1) });
  await expect(push).rejects.toMatchObject({ name: 'PayloadTooLargeException' });
});
