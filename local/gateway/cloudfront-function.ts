import { runInNewContext } from 'node:vm';
import { type GatewayRequest, type GatewayResponse, grouped, type HeaderList, mapValues } from './exchange.ts';

type Fields = Record<string, { value: string; multiValue?: { value: string }[] }>;

export type ViewerResponse = (request: GatewayRequest, response: GatewayResponse) => Promise<GatewayResponse>;

const isCookie = ([name]: HeaderList[0]): boolean => /^(set-)?cookie$/i.test(name);

function toFields(headers: HeaderList): Fields {
  const lowered: HeaderList = headers
    .filter((one) => !isCookie(one))
    .map(([name, value]) => [name.toLowerCase(), value]);
  return mapValues(grouped(lowered), (values) => ({
    value: values[0] as string,
    ...(values.length > 1 && { multiValue: values.map((value) => ({ value })) }),
  }));
}

/** Runs a viewer-response function's own code, with none of Node's globals. Cookies pass by untouched. */
export function viewerResponse(code: string): ViewerResponse {
  const handler = runInNewContext(`${code}\n;handler`) as (event: object) => { statusCode: number; headers: Fields };
  return async (request, response) => {
    const { statusCode, headers } = await handler({
      version: '1.0',
      context: { eventType: 'viewer-response' },
      viewer: { ip: request.sourceIp },
      request: { method: request.method, uri: request.path, headers: toFields(request.headers) },
      response: { statusCode: response.status, headers: toFields(response.headers), cookies: {} },
    });
    if (!Number.isInteger(statusCode)) throw new Error('statusCode must be a number');
    const list: HeaderList = Object.entries(headers).flatMap(([name, field]) =>
      (field.multiValue ?? [field]).map(({ value }): HeaderList[0] => [name, value]),
    );
    return { status: statusCode, headers: [...list, ...response.headers.filter(isCookie)], body: response.body };
  };
}
