import { ofType, type Resource } from '../template/resources.ts';

export interface Route {
  /** `ANY /oauth/{provider}/callback`, or a name such as `$default`. */
  key: string;
  /** Holds the function's ARN. */
  target: string;
  milliseconds?: number;
}

interface RouteProperties {
  RouteKey: string;
  Target: string;
  RouteResponseSelectionExpression?: string;
}

/** The routes of an HTTP or WebSocket API. */
export function v2Routes(resources: Resource[], ApiId: string): (Route & { twoWay: boolean })[] {
  const integrations = ofType<{ IntegrationUri: string; TimeoutInMillis?: number }>(
    resources,
    'AWS::ApiGatewayV2::Integration',
  );
  return ofType<RouteProperties>(resources, 'AWS::ApiGatewayV2::Route', { ApiId }).map(({ properties }) => {
    const integration = integrations.find(({ id }) => properties.Target === `integrations/${id}`)?.properties;
    if (!integration) throw new Error(`The route ${properties.RouteKey} has no integration.`);
    return {
      key: properties.RouteKey,
      target: integration.IntegrationUri,
      milliseconds: integration.TimeoutInMillis,
      twoWay: properties.RouteResponseSelectionExpression !== undefined,
    };
  });
}

function parameters(key: string, method: string, path: string): Record<string, string> | undefined {
  const [routeMethod, template = ''] = key.split(' ');
  if (routeMethod !== 'ANY' && routeMethod !== method) return undefined;
  const pattern = template
    .replace(/[.$]/g, '\\$&')
    .replace(/\{(\w+)\+\}/, '(?<$1>.*)')
    .replace(/\{(\w+)\}/g, '(?<$1>[^/]+)');
  const match = new RegExp(`^${pattern}$`).exec(path);
  return match ? { ...match.groups } : undefined;
}

const vagueness = ({ key }: Route): number =>
  Number(key.includes('+}')) * 4 + Number(key.includes('{')) * 2 + Number(key.startsWith('ANY '));

/** The most specific route: a literal before a variable, then a greedy variable, then `$default`. */
export function matchRoute<Found extends Route>(
  routes: Found[],
  method: string,
  path: string,
): { route: Found; pathParameters?: Record<string, string> } | undefined {
  for (const route of routes.toSorted((one, other) => vagueness(one) - vagueness(other))) {
    const found = parameters(route.key, method, path);
    if (found) return { route, pathParameters: Object.keys(found).length > 0 ? found : undefined };
  }
  const route = routes.find(({ key }) => key === '$default');
  return route && { route };
}
