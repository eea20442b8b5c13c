import { apiHost, distributionHost } from '../template/identities.ts';
import { ofType, type Resource, theOne } from '../template/resources.ts';
import { cloudFront, type DistributionConfig } from './cloudfront.ts';
import type { FunctionAt, Gateway } from './exchange.ts';
import type { Doors } from './front-door.ts';
import { httpApi } from './http-api.ts';
import { restApi } from './rest-api.ts';
import type { Sockets } from './sockets.ts';
import { webSocketApi } from './websocket-api.ts';

const apiId = (resources: Resource[], ProtocolType: string): string =>
  theOne(resources, 'AWS::ApiGatewayV2::Api', { ProtocolType }).id;

const distributionOf = (resources: Resource[]): Resource<{ DistributionConfig: DistributionConfig }> | undefined =>
  ofType<{ DistributionConfig: DistributionConfig }>(resources, 'AWS::CloudFront::Distribution')[0];

/** The public door is the distribution where the templates have one, and the HTTP API otherwise. */
export function createDoors(resources: Resource[], functionAt: FunctionAt, sockets: Sockets): Doors {
  const httpApiId = apiId(resources, 'HTTP');
  const http = httpApi(resources, httpApiId, functionAt);
  function gatewayAt(host: string): Gateway {
    if (host === apiHost(httpApiId)) return http;
    const rest = ofType(resources, 'AWS::ApiGateway::RestApi').find(({ id }) => apiHost(id) === host);
    if (!rest) throw new Error(`The distribution's origin ${host} is not an API of these stacks.`);
    return restApi(resources, rest.id, functionAt);
  }
  const distribution = distributionOf(resources);
  return {
    http: distribution ? cloudFront(resources, distribution.properties.DistributionConfig, gatewayAt) : http,
    socket: webSocketApi(resources, apiId(resources, 'WEBSOCKET'), functionAt, sockets),
  };
}

/** Gives a function that turns the doors' AWS URLs, wherever they stand in a text, into this runner's. */
export function urlLocalizer(resources: Resource[], origin: string, awsEndpoint: string): (text: string) => string {
  const distribution = distributionOf(resources);
  const publicHost = distribution ? distributionHost(distribution.id) : apiHost(apiId(resources, 'HTTP'));
  const socketApiId = apiId(resources, 'WEBSOCKET');
  return (text) =>
    text
      .replaceAll(`https://${publicHost}`, origin)
      .replaceAll(`wss://${apiHost(socketApiId)}`, origin.replace('http', 'ws'))
      .replaceAll(`https://${apiHost(socketApiId)}`, `${awsEndpoint}/${socketApiId}`);
}
