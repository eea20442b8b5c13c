import { randomUUID } from 'node:crypto';
import { ACCOUNT } from '../aws/account.ts';
import { apiHost } from '../template/identities.ts';
import { ofType, type Resource, theOne } from '../template/resources.ts';
import { type FunctionAt, type Gateway, headerValues, integrate, oversizedHead, refusal } from './exchange.ts';
import { matchRoute } from './routes.ts';
import { streamedResponse } from './streamed-response.ts';
import { v1Fields } from './v1-event.ts';

interface MethodProperties {
  HttpMethod: string;
  ResourceId: string;
  Integration: { Uri: string; ResponseTransferMode?: string; TimeoutInMillis?: number };
}

/** A Regional REST API whose methods are all Lambda proxies in `STREAM` mode. */
export function restApi(resources: Resource[], apiId: string, functionAt: FunctionAt): Gateway {
  const owned = { RestApiId: apiId };
  const stage = theOne(resources, 'AWS::ApiGateway::Stage', owned).id;
  const parts = ofType<{ ParentId: string; PathPart: string }>(resources, 'AWS::ApiGateway::Resource', owned);
  function pathOf(resourceId: string): string {
    const part = parts.find(({ id }) => id === resourceId)?.properties;
    return part ? `${pathOf(part.ParentId)}/${part.PathPart}` : '';
  }
  const routes = ofType<MethodProperties>(resources, 'AWS::ApiGateway::Method', owned).map(({ properties }) => {
    const { Uri, ResponseTransferMode, TimeoutInMillis = 29_000 } = properties.Integration;
    const resource = pathOf(properties.ResourceId) || '/';
    if (ResponseTransferMode !== 'STREAM' || !Uri.endsWith('/response-streaming-invocations')) {
      throw new Error(`The local runner emulates only REST methods in STREAM mode, and ${resource} is not one.`);
    }
    const key = `${properties.HttpMethod} ${resource}`;
    return { key, resource, target: Uri, invoke: functionAt(Uri), milliseconds: TimeoutInMillis };
  });

  return async (request) => {
    const oversized = oversizedHead(request);
    if (oversized) return oversized;
    if (/[|{}]/.test(request.query)) return refusal(400, 'Bad Request');
    if (!`${request.path}/`.startsWith(`/${stage}/`)) return refusal(403, 'Forbidden');
    const path = request.path.slice(stage.length + 1) || '/';
    const httpMethod = headerValues(request.headers, 'x-http-method-override')[0] ?? request.method;
    // A REST API ignores a trailing slash when it routes, and passes it on.
    const match = matchRoute(routes, httpMethod, path.replace(/(?<=.)\/$/, ''));
    if (!match) return refusal(403, 'Missing Authentication Token');
    const { resource, invoke, milliseconds } = match.route;
    const event = {
      resource,
      path,
      httpMethod,
      ...v1Fields(request, apiHost(apiId)),
      pathParameters: match.pathParameters ?? null,
      stageVariables: null,
      requestContext: {
        accountId: ACCOUNT,
        apiId,
        domainName: apiHost(apiId),
        httpMethod,
        identity: { sourceIp: request.sourceIp },
        path: request.path,
        protocol: 'HTTP/1.1',
        requestId: randomUUID(),
        requestTimeEpoch: request.receivedAt,
        resourcePath: resource,
        stage,
      },
      body: request.body.length > 0 ? request.body.toString() : null,
      isBase64Encoded: false,
    };
    return integrate(
      request,
      {
        milliseconds,
        timedOut: refusal(504, 'Endpoint request timed out'),
        failed: refusal(502, 'Internal server error'),
      },
      (signal) => streamedResponse(invoke, event, signal, request.receivedAt + milliseconds),
    );
  };
}
