import { forwardedHeaders, type GatewayRequest, grouped, mapValues, withHeader } from './exchange.ts';

/** The header and query fields that REST and WebSocket events share. Of repeated values the plain map has the last. */
export function v1Fields(request: Pick<GatewayRequest, 'headers' | 'query' | 'sourceIp'>, host: string): object {
  const multiValueHeaders = grouped(withHeader(forwardedHeaders(request), 'Host', host));
  const query = request.query ? grouped(new URLSearchParams(request.query.replaceAll(';', '&'))) : null;
  const last = (values: string[]): string | undefined => values.at(-1);
  return {
    headers: mapValues(multiValueHeaders, last),
    multiValueHeaders,
    queryStringParameters: query && mapValues(query, last),
    multiValueQueryStringParameters: query,
  };
}
