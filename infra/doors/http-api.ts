import { type DomainName, HttpApi, HttpMethod, HttpRoute, HttpRouteKey } from 'aws-cdk-lib/aws-apigatewayv2';
import { HttpLambdaIntegration } from 'aws-cdk-lib/aws-apigatewayv2-integrations';
import type { Construct } from 'constructs';
import { FUNCTION_NAMES, FUNCTION_SPECS } from '../function-specs.ts';
import type { Functions } from '../functions.ts';
import type { DoorOptions } from './door.ts';

/** The `$default` stage keeps every route at the root. CORS is left to the functions, whose headers it would drop. */
export function createHttpApi(
  scope: Construct,
  { deployment, throttle }: DoorOptions,
  domainName?: DomainName,
): HttpApi {
  const api = new HttpApi(scope, 'HttpApi', {
    apiName: `drawbridge-${deployment}`,
    createDefaultStage: false,
    disableExecuteApiEndpoint: domainName && true,
  });
  api.addStage('Stage', {
    stageName: '$default',
    autoDeploy: true,
    throttle,
    domainMapping: domainName && { domainName },
  });
  return api;
}

export function addRoutes(httpApi: HttpApi, functions: Partial<Functions>, providerId: string): void {
  for (const name of FUNCTION_NAMES) {
    const lambda = functions[name];
    if (!lambda) continue;
    // One permission for the whole API: CDK would otherwise allow only the integration's first route.
    const integration = new HttpLambdaIntegration('Integration', lambda, { scopePermissionToRoute: false });
    for (const path of FUNCTION_SPECS[name].paths) {
      const routeKey =
        path === '$default'
          ? HttpRouteKey.DEFAULT
          : HttpRouteKey.with(path.replace('{provider}', providerId), HttpMethod.ANY);
      new HttpRoute(httpApi, `Route${path.replace(/\W+/g, '-')}`, { httpApi, routeKey, integration });
    }
  }
}
