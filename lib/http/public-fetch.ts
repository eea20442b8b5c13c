import { lookup } from 'node:dns/promises';
import type { IncomingMessage } from 'node:http';
import { request } from 'node:https';
import { Readable } from 'node:stream';
import ipaddr from 'ipaddr.js';

export class PrivateAddressError extends Error {
  override name = 'PrivateAddressError';
}

const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');

/** False for private, loopback, link-local and reserved addresses, and for IPv6 forms that embed an IPv4 one. */
export function isPublicAddress(address: string): boolean {
  if (!ipaddr.isValid(address)) return false;
  const parsed = ipaddr.parse(address);
  return parsed.range() === 'unicast' && (parsed.kind() === 'ipv4' || parsed.match(GLOBAL_IPV6));
}

export interface Network {
  resolve(hostname: string): Promise<{ address: string; family: number }[]>;
  isAllowed(address: string): boolean;
  /** The certificate authority to trust in place of the system's. */
  ca?: string;
}

const internet: Network = { resolve: (hostname) => lookup(hostname, { all: true }), isAllowed: isPublicAddress };

/**
 * GETs an https URL that a stranger chose. The connection goes to the very addresses that were checked, so a second
 * DNS answer cannot redirect it, and redirects are not followed.
 */
export async function publicFetch(url: URL, signal: AbortSignal, network: Network = internet): Promise<Response> {
  const addresses = await network.resolve(url.hostname.replace(/^\[|\]$/g, ''));
  const [first] = addresses;
  if (!first || !addresses.every(({ address }) => network.isAllowed(address))) throw new PrivateAddressError();
  const reply = await new Promise<IncomingMessage>((resolve, reject) => {
    request(
      url,
      {
        signal,
        agent: false,
        ca: network.ca,
        headers: { accept: 'application/json', 'user-agent': 'mcp-drawbridge' },
        lookup: (_hostname, { all }, done) => (all ? done(null, addresses) : done(null, first.address, first.family)),
      },
      resolve,
    )
      .on('error', reject)
      .end();
  });
  if (reply.statusCode !== 200) {
    reply.destroy();
    return new Response(null, { status: reply.statusCode });
  }
  const headers = Object.entries(reply.headers).map(([name, value]): [string, string] => [name, String(value)]);
  return new Response(Readable.toWeb(reply) as ReadableStream, { headers });
}
