import { expect, onTestFinished, test } from 'vitest';
import { foreignRequest, listenOnLoopback } from '../../local/loopback.ts';

const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const SITE = 'https://site.example';
const verdict = (url, headers) =>
  foreignRequest({ method: 'POST', url, headers: { host: 'localhost:3000', ...headers } });

test.each([
  ['a client with no origin', '/mcp', {}],
  ['an IPv6 host', '/mcp', { host: '[::1]:3000' }],
  ['MCP Inspector on its own port', '/mcp', { origin: 'http://127.0.0.1:6274' }],
  ['our own form', '/connections', { ...FORM, origin: 'null', 'sec-fetch-dest': 'document' }],
  ['our own form in an older browser', '/connections', { ...FORM, origin: 'null' }],
  ["a site's form that starts a sign-in", '/authorize?x=1', { ...FORM, origin: SITE }],
])('%s is let in', (_who, url, headers) => {
  expect(verdict(url, headers)).toBeUndefined();
});

test.each([
  ['a name that was pointed at this machine', '/mcp', { host: 'site.example:3000' }, 'Host'],
  ['a name that begins like ours', '/mcp', { host: 'localhost.site.example' }, 'Host'],
  ['a host with user information', '/mcp', { host: 'localhost:1@site.example' }, 'Host'],
  ['no host', '/mcp', { host: undefined }, 'Host'],
  ["a site's script", '/mcp', { origin: SITE }, 'Origin'],
  ['an origin that begins like ours', '/mcp', { origin: 'http://localhost.site.example' }, 'Origin'],
  ['a sandboxed script', '/register', { origin: 'null', 'content-type': 'application/json' }, 'Origin'],
  ['a script that imitates a form', '/authorize', { ...FORM, origin: 'null', 'sec-fetch-dest': 'empty' }, 'Origin'],
  ["a site's post to /token", '/token', { ...FORM, origin: SITE }, 'Origin'],
])('%s is refused', (_who, url, headers, cause) => {
  expect(verdict(url, headers)).toContain(cause);
});

test('it listens on loopback addresses only, and a port taken on any of them is busy', async () => {
  const listener = await listenOnLoopback(0);
  onTestFinished(listener.close);
  const addresses = listener.servers.map((server) => server.address().address);
  expect([['127.0.0.1'], ['127.0.0.1', '::1']]).toContainEqual(addresses);
  if (addresses.length > 1) await new Promise((done) => listener.servers[0].close(done));
  await expect(listenOnLoopback(listener.port)).rejects.toThrow(`Port ${listener.port} is already in use`);
});
