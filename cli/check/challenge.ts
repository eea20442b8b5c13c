import { extractWWWAuthenticateParams } from '@modelcontextprotocol/client';
import { MARKED_STATUS_HEADER } from '../../lib/http/door.ts';
import { ask, postOf, type Subject } from './ask.ts';
import { Fault, readLog, USE_MCP_URL } from './finding.ts';

export const TOKENLESS = { id: 1, method: 'ping' };

/** The 401 that starts every client's sign-in. */
export async function checkChallenge({ url, fetch }: Subject): Promise<string> {
  const { status, headers, summary } = await ask(fetch, url, postOf(TOKENLESS));
  const renamed = [...headers.keys()].find((name) => name.endsWith('-www-authenticate'));
  if (headers.has(MARKED_STATUS_HEADER)) {
    throw new Fault(
      `the 401 arrives as ${status}, still marked with ${MARKED_STATUS_HEADER}`,
      "Deploy again, so that the distribution's /mcp behaviour has the viewer-response function that restores it",
    );
  }
  if (status !== 401) {
    throw new Fault(
      `a request without a token got ${summary}, and clients sign in only after a 401`,
      status >= 500 ? readLog('mcp') : `${USE_MCP_URL}, and let no authorizer, firewall or proxy answer in its place`,
    );
  }
  if (!headers.has('www-authenticate') && renamed) {
    throw new Fault(
      `WWW-Authenticate arrives renamed to ${renamed}`,
      `${USE_MCP_URL}, not a REST API's own. If this is that URL, set streaming: true in defineServer, which restores the header at CloudFront`,
    );
  }
  const { resourceMetadataUrl } = extractWWWAuthenticateParams(new Response(null, { headers }));
  if (!resourceMetadataUrl) {
    throw new Fault(
      'the 401 has no WWW-Authenticate header with resource_metadata',
      'Let whatever is in front of the deployment pass WWW-Authenticate on unchanged',
    );
  }
  if (resourceMetadataUrl.origin !== url.origin) {
    throw new Fault(
      `the challenge sends clients to ${resourceMetadataUrl.origin}`,
      `Use ${resourceMetadataUrl.origin}/mcp, or deploy with ${url.host} as the domain`,
    );
  }
  const named = await ask(fetch, resourceMetadataUrl);
  if (named.status === 200) return '401, with WWW-Authenticate intact';
  throw new Fault(
    `the challenge names ${resourceMetadataUrl}, which gives ${named.summary}`,
    'Forward /.well-known/* to the deployment',
  );
}
