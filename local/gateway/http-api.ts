import { randomUUID } from 'node:crypto';
import { ACCOUNT } from '../aws/account.ts';
import { apiHost } from '../template/identities.ts';
import type { Resource } from '../template/resources.ts';
import {
  type FunctionAt,
  forwardedHeaders,
  type Gateway,
  type GatewayRequest,
  type GatewayResponse,
  grouped,
  type HeaderList,
  integrate,
  mapValues,
  oversizedHead,
  refusal,
} from './exchange.ts';
import { matchRoute, v2Routes } from './routes.ts';

// Everything else, form posts included, reaches the function in base64.
const TEXT_TYPE = /^(text\/|application\/(json|javascript|xml)\b)/i;

interface Result {
  statusCode?: number;
  headers?: Record<string, string | number | boolean>;
  cookies?: string[];
  body?: string;
  isBase64Encoded?: boolean;
}

function toEvent(request: GatewayRequest, apiId: string, routeKey: string, pathParameters?: object): object {
  const { method, path, query, body, sourceIp, receivedAt } = request;
  const { cookie, ...rest } = grouped(forwardedHeaders(request).map(([name, value]) => [name.toLowerCase(), value]));
  const headers = mapValues(rest, (values) => values.join(','));
  const isBase64Encoded = body.length > 0 && !TEXT_TYPE.test(headers['content-type'] ?? '');
  const parameters = mapValues(grouped(new URLSearchParams(query)), (values) => values.join(','));
  return {
    version: '2.0',
    routeKey,
    rawPath: path,
    rawQueryString: query,
    cookies: cookie?.flatMap((line) => line.split(/; */)),
    headers: { ...headers, host: apiHost(apiId), 'x-forwarded-port': '443', 'x-forwarded-proto': 'https' },
    queryStringParameters: query ? parameters : undefined,
    pathParameters,
    requestContext: {
      accountId: ACCOUNT,
      apiId,
      domainName: apiHost(apiId),
      domainPrefix: apiId,
      http: { method, path, protocol: 'HTTP/1.1', sourceIp, userAgent: headers['user-agent'] ?? '' },
      requestId: randomUUID(),
      routeKey,
      stage: '$default',
      timeEpoch: receivedAt,
    },
    body: body.length > 0 ? body.toString(isBase64Encoded ? 'base64' : 'utf8') : undefined,
    isBase64Encoded,
  };
}

function toResponse(json = 'null'): GatewayResponse {
  const result: Result | null = JSON.parse(json);
  if (result?.statusCode === undefined) {
    return { status: 200, headers: [['content-type', 'application/json']], body: Buffer.from(json) };
  }
  const headers: HeaderList = Object.entries(result.headers ?? {}).map(([name, value]) => [name, String(value)]);
  for (const cookie of result.cookies ?? []) headers.push(['set-cookie', cookie]);
  const body = Buffer.from(result.body ?? '', result.isBase64Encoded ? 'base64' : 'utf8');
  return { status: result.statusCode, headers, body };
}

/** An HTTP API on its `$default` stage, with version 2.0 payloads. */
export function httpApi(resources: Resource[], apiId: string, functionAt: FunctionAt): Gateway {
  const routes = v2Routes(resources, apiId).map((route) => ({ ...route, invoke: functionAt(route.target) }));
  return async (request) => {
    const oversized = oversizedHead(request);
    const match = matchRoute(routes, request.method, request.path);
    if (oversized || !match) return oversized ?? refusal(404, 'Not Found');
    const { key, invoke, milliseconds = 30_000 } = match.route;
    const event = toEvent(request, apiId, key, match.pathParameters);
    return integrate(
      request,
      { milliseconds, timedOut: refusal(503, 'Service Unavailable'), failed: refusal(500, 'Internal Server Error') },
      async (signal) => toResponse(await invoke(event, { signal })),
    );
  };
}
