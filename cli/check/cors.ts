import { type Answer, ask, postOf, type Subject } from './ask.ts';
import { TOKENLESS } from './challenge.ts';
import { RESOURCE_PATH, SERVER_PATH } from './discovery.ts';
import { Fault, Skip } from './finding.ts';

/** The MCP Inspector's. */
const USUAL_ORIGIN = 'http://localhost:6274';
const SENT_HEADERS = ['authorization', 'content-type', 'mcp-protocol-version', 'mcp-session-id'];
const READ_HEADERS = ['www-authenticate', 'mcp-session-id'];
const PASS_THROUGH =
  'Let OPTIONS and the Access-Control-* headers through to the functions, and turn off any CORS setting of a gateway or proxy in front';

function missing({ headers }: Answer, header: string, names: string[]): string[] {
  const listed = (headers.get(header) ?? '').toLowerCase().split(/\s*,\s*/);
  // The wildcard never covers Authorization.
  return names.filter((name) => !listed.includes(name) && (name === 'authorization' || !listed.includes('*')));
}

/** What a client that runs in a page meets. */
export async function checkCors({ url, fetch }: Subject, chosenOrigin?: string): Promise<string> {
  const origin = chosenOrigin ?? USUAL_ORIGIN;

  function assertReadable(answer: Answer, what: string): void {
    const { headers } = answer;
    if (['*', origin].includes(headers.get('access-control-allow-origin') ?? '')) return;
    const isListed = headers.has('access-control-allow-methods') && missing(answer, 'vary', ['origin']).length === 0;
    if (isListed && !chosenOrigin) throw new Skip('only listed origins are allowed; name one with --origin');
    const fix = isListed ? `Add ${origin} to cors.origins in defineAuth` : PASS_THROUGH;
    throw new Fault(`${what} has no Access-Control-Allow-Origin for ${origin}, so browser clients fail`, fix);
  }

  for (const path of [url.pathname, '/token', '/register']) {
    const request = {
      'access-control-request-method': 'POST',
      'access-control-request-headers': SENT_HEADERS.join(','),
    };
    const preflight = await ask(fetch, new URL(path, url), { method: 'OPTIONS', headers: { origin, ...request } });
    if (preflight.status >= 300) throw new Fault(`the preflight of ${path} got ${preflight.summary}`, PASS_THROUGH);
    assertReadable(preflight, `the preflight of ${path}`);
    const refused = missing(preflight, 'access-control-allow-headers', SENT_HEADERS);
    if (refused.length > 0)
      throw new Fault(`the preflight of ${path} does not allow ${refused.join(', ')}`, PASS_THROUGH);
  }
  for (const path of [RESOURCE_PATH, SERVER_PATH]) {
    const document = await ask(fetch, new URL(path, url), { headers: { origin } });
    if (document.status === 200) assertReadable(document, path);
  }
  const challenge = await ask(fetch, url, postOf(TOKENLESS, { origin }));
  assertReadable(challenge, 'the 401');
  const hidden = missing(challenge, 'access-control-expose-headers', READ_HEADERS);
  if (hidden.length > 0) throw new Fault(`a page cannot read ${hidden.join(', ')}`, PASS_THROUGH);
  return `a page at ${origin} can connect`;
}
