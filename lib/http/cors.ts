import type { Endpoint } from './endpoint.ts';

/** The origins whose pages may read our replies. No reply depends on a cookie, so `*` is safe. */
export type CorsOrigins = '*' | string[];

const EXPOSED_HEADERS = 'WWW-Authenticate, Mcp-Session-Id, Mcp-Protocol-Version, Retry-After';
const ALLOWED_HEADERS = 'authorization, content-type, last-event-id, mcp-protocol-version, mcp-session-id';

/** Answers preflights, and lets browsers read every reply, refusals included. */
export function withCors(origins: CorsOrigins, endpoint: Endpoint): Endpoint {
  return async (request, invocation) => {
    const response = request.method === 'OPTIONS' ? preflight(request) : await endpoint(request, invocation);
    const allowed = origins === '*' ? '*' : origins.find((origin) => origin === request.headers.get('origin'));
    if (origins !== '*') response.headers.append('vary', 'Origin');
    if (allowed) {
      response.headers.set('access-control-allow-origin', allowed);
      response.headers.set('access-control-expose-headers', EXPOSED_HEADERS);
    }
    return response;
  };
}

function preflight(request: Request): Response {
  return new Response(null, {
    status: 204,
    headers: {
      'access-control-allow-methods': 'GET, HEAD, POST, DELETE, OPTIONS',
      // Echoed, because `Mcp-Param-*` headers are named by tools.
      'access-control-allow-headers': request.headers.get('access-control-request-headers') ?? ALLOWED_HEADERS,
      'access-control-max-age': '7200',
      vary: 'Access-Control-Request-Headers',
    },
  });
}
