import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:https';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { isPublicAddress, PrivateAddressError, publicFetch } from '../../lib/http/public-fetch.ts';

describe('the address guard', () => {
  it.each([
    '127.0.0.1',
    '127.9.9.9',
    '0.0.0.0',
    '10.0.0.1',
    '172.16.0.1',
    '192.168.1.1',
    '169.254.169.254',
    '100.64.0.1',
    '198.18.0.1',
    '192.0.0.1',
    '224.0.0.1',
    '240.0.0.1',
    '255.255.255.255',
    '::',
    '::1',
    'fe80::1',
    'fec0::1',
    'fd00:ec2::254',
    'ff02::1',
    '::ffff:127.0.0.1',
    '::ffff:a9fe:a9fe',
    '::7f00:1',
    '64:ff9b::a00:1',
    '64:ff9b:1::1',
    '2002:7f00:1::',
    '2001::1',
    '2001:db8::1',
    'localhost',
    '',
  ])('refuses %j', (address) => expect(isPublicAddress(address)).toBe(false));

  it.each(['160.79.104.1', '172.32.0.1', '2606:4700::1111'])('admits %s', (address) =>
    expect(isPublicAddress(address)).toBe(true),
  );
});

describe('fetching from a stranger’s URL', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'drawbridge-tls-'));
  const subject = ['-subj', '/CN=app.test', '-addext', 'subjectAltName=DNS:app.test'];
  const make = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -keyout key -out cert'.split(' ');
  execFileSync('openssl', [...make, ...subject], { cwd: folder, stdio: 'ignore' });
  const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(folder, name), 'utf8'));
  rmSync(folder, { recursive: true });

  let connections = 0;
  const server = createServer({ key, cert }, (request, response) => {
    if (request.url === '/moved') response.writeHead(302, { location: '/document' });
    if (request.url !== '/silent') response.end('{"a":1}');
  }).on('connection', () => connections++);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterAll(() => server.close().closeAllConnections());

  const at = (host: string, path = '/document') => new URL(`https://${host}:${server.address().port}${path}`);
  const { signal } = new AbortController();
  const ours = { address: '127.0.0.1', family: 4 };
  const network = { resolve: async () => [ours], isAllowed: (address) => address === ours.address, ca: cert };

  it.each(['127.0.0.1', 'localhost', '[::ffff:127.0.0.1]', '2130706433', '0x7f.1'])(
    'does not connect to %s',
    async (host) => {
      connections = 0;
      await expect(publicFetch(at(host), signal)).rejects.toThrow(PrivateAddressError);
      expect(connections).toBe(0);
    },
  );

  it('connects to the address that it checked, with one look-up', async () => {
    let lookUps = 0;
    const resolve = async () => (lookUps++ === 0 ? [ours] : []);
    expect(await (await publicFetch(at('app.test'), signal, { ...network, resolve })).json()).toEqual({ a: 1 });
    expect(lookUps).toBe(1);
  });

  it('refuses a name with one bad address among good ones', async () => {
    const resolve = async () => [ours, { address: '127.0.0.2', family: 4 }];
    await expect(publicFetch(at('app.test'), signal, { ...network, resolve })).rejects.toThrow(PrivateAddressError);
  });

  it('checks the certificate against the name', async () => {
    await expect(publicFetch(at('other.test'), signal, network)).rejects.toMatchObject({
      code: 'ERR_TLS_CERT_ALTNAME_INVALID',
    });
  });

  it('follows no redirect, and stops when told', async () => {
    expect((await publicFetch(at('app.test', '/moved'), signal, network)).status).toBe(302);
    await expect(publicFetch(at('app.test', '/silent'), AbortSignal.timeout(50), network)).rejects.toMatchObject({
      name: 'AbortError',
    });
  });
});
