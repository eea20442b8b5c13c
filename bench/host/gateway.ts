import type { APIGatewayProxyEventV2 } from 'aws-lambda';

export interface HttpRequest {
  /** The path and the query. */
  target: string;
  headers?: Record<string, string>;
  cookies?: string[];
  /** Makes it a POST. */
  body?: string;
}

export interface HttpReply {
  statusCode: number;
  headers: Record<string, string>;
  cookies?: string[];
  body: string;
}

const SOURCE_IP = '203.0.113.7';

/** What an HTTP API hands to a function. */
export function httpEvent({ target, headers, cookies, body }: HttpRequest): APIGatewayProxyEventV2 {
  const [rawPath = '', rawQueryString = ''] = target.split('?');
  const method = body === undefined ? 'GET' : 'POST';
  return {
    version: '2.0',
    routeKey: '$default',
    rawPath,
    rawQueryString,
    cookies,
    headers: {
      host: 'localhost:3000',
      'user-agent': 'bench',
      'accept-encoding': 'gzip, deflate',
      'content-length': String(Buffer.byteLength(body ?? '')),
      'x-forwarded-for': SOURCE_IP,
      'x-forwarded-port': '443',
      'x-forwarded-proto': 'https',
      ...headers,
    },
    requestContext: {
      accountId: '123456789012',
      apiId: 'bench',
      domainName: 'localhost',
      domainPrefix: 'localhost',
      http: { method, path: rawPath, protocol: 'HTTP/1.1', sourceIp: SOURCE_IP, userAgent: 'bench' },
      requestId: 'bench',
      routeKey: '$default',
      stage: '$default',
      time: new Date().toUTCString(),
      timeEpoch: Date.now(),
    },
    body,
    isBase64Encoded: false,
  };
}
