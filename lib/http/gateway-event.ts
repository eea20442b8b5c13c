import type { APIGatewayProxyEvent, APIGatewayProxyEventV2 } from 'aws-lambda';

/** What an HTTP API (format 2) or a REST API (format 1) sends. */
export type GatewayEvent = APIGatewayProxyEventV2 | APIGatewayProxyEvent;

export interface GatewayRequest {
  method: string;
  /** The path and the query. */
  target: string;
  headers: Headers;
  body?: string | Buffer;
  sourceIp: string;
  receivedAt: number;
}

type Pairs = [string, string | undefined][];

const pairsOf = (multiValue: Record<string, string[] | undefined> | null): [string, string][] =>
  Object.entries(multiValue ?? {}).flatMap(([name, values = []]) => values.map((v): [string, string] => [name, v]));

function toHeaders(pairs: Pairs): Headers {
  const headers = new Headers();
  for (const [name, value = ''] of pairs) {
    try {
      headers.append(name, value);
    } catch {
      // The gateway passes on text that `Headers` refuses. As bytes it still fails any check that it should fail.
      if (/^[\w-]+$/.test(name)) headers.append(name, Buffer.from(value.replace(/[\0\r\n]/g, ' ')).toString('latin1'));
    }
  }
  return headers;
}

export function readGatewayEvent(event: GatewayEvent): GatewayRequest {
  const body = event.body && event.isBase64Encoded ? Buffer.from(event.body, 'base64') : (event.body ?? undefined);
  if ('rawPath' in event) {
    const { http, timeEpoch } = event.requestContext;
    const cookie: Pairs = event.cookies ? [['cookie', event.cookies.join('; ')]] : [];
    return {
      method: http.method,
      target: event.rawPath + (event.rawQueryString ? `?${event.rawQueryString}` : ''),
      headers: toHeaders([...Object.entries(event.headers), ...cookie]),
      body,
      sourceIp: http.sourceIp,
      receivedAt: timeEpoch,
    };
  }
  const query = new URLSearchParams(pairsOf(event.multiValueQueryStringParameters)).toString();
  return {
    method: event.httpMethod,
    target: event.path + (query && `?${query}`),
    headers: toHeaders(pairsOf(event.multiValueHeaders)),
    body,
    sourceIp: event.requestContext.identity.sourceIp,
    receivedAt: event.requestContext.requestTimeEpoch,
  };
}

/** Behind our distribution: CloudFront appends the viewer, and the gateway may then append CloudFront. */
export function viewerAddress({ headers, sourceIp }: GatewayRequest): string {
  const hops = (headers.get('x-forwarded-for') ?? '').split(',').map((hop) => hop.trim());
  if (hops.at(-1) === sourceIp) hops.pop();
  return hops.at(-1) || sourceIp;
}
