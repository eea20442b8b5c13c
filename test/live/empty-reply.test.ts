import { PassThrough } from 'node:stream';
import { afterAll, expect, test, vi } from 'vitest';
import { lambdaChain } from '../../lib/http/lambda-chain.ts';

const EVENT = { httpMethod: 'POST', path: '/mcp', requestContext: { identity: { sourceIp: '192.0.2.1' } } };

// The runner frames each reply afresh, so the prelude is read where the function hands it over.
const from = vi.fn((stream, _prelude) => stream);
vi.stubGlobal('awslambda', { streamifyResponse: (handler) => handler, HttpResponseStream: { from } });
afterAll(() => vi.unstubAllGlobals());

test.each([
  [202, null, '0'],
  [204, null, '0'],
  [200, 'data: {}\n\n', undefined],
])('a streamed %i with the body %j states the length %s', async (status, body, length) => {
  const settings = { origin: 'https://castle.example', streaming: true, logFor: () => console };
  const handler = lambdaChain(async () => new Response(body, { status }), settings);
  await handler(EVENT, new PassThrough(), { getRemainingTimeInMillis: () => 60_000 });
  const { statusCode, headers } = from.mock.lastCall[1];
  expect([statusCode, headers['content-length']]).toEqual([status, length]);
});
