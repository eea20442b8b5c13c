import { randomBytes } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { listenOnLoopback } from '../../local/loopback.ts';

export const USER = 'alice';

/** As long as Google's. */
export const providerToken = (): string => randomBytes(165).toString('base64url');

async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
  await text(request);
  const { pathname, searchParams } = new URL(request.url ?? '', 'http://provider');
  if (pathname === '/authorize') {
    const query = new URLSearchParams({ code: 'code', state: searchParams.get('state') ?? '' });
    response.writeHead(302, { location: `${searchParams.get('redirect_uri')}?${query}` }).end();
    return;
  }
  const tokens = {
    access_token: providerToken(),
    refresh_token: providerToken(),
    token_type: 'Bearer',
    expires_in: 3600,
  };
  response.writeHead(200, { 'content-type': 'application/json' });
  response.end(JSON.stringify(pathname === '/token' ? tokens : { id: USER }));
}

/** A provider that agrees to everything at once, so that it adds nothing to what is measured. */
export async function startProvider(): Promise<{ url: string; close(): Promise<void> }> {
  const { port, servers, close } = await listenOnLoopback(0);
  for (const server of servers) server.on('request', answer);
  return { url: `http://127.0.0.1:${port}`, close };
}
