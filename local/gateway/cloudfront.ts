import { pipeline, type Readable, Transform } from 'node:stream';
import { ofType, type Resource } from '../template/resources.ts';
import { type ViewerResponse, viewerResponse } from './cloudfront-function.ts';
import {
  forwardedHeaders,
  type Gateway,
  type GatewayRequest,
  type GatewayResponse,
  integrate,
  refusal,
  withHeader,
} from './exchange.ts';

interface Behavior {
  PathPattern?: string;
  TargetOriginId: string;
  AllowedMethods?: string[];
  CachePolicyId?: string;
  OriginRequestPolicyId?: string;
  FunctionAssociations?: { EventType: string; FunctionARN: string }[];
}

interface Origin {
  Id: string;
  DomainName: string;
  OriginPath?: string;
  OriginCustomHeaders?: { HeaderName: string; HeaderValue: string }[];
  CustomOriginConfig?: { OriginReadTimeout?: number };
}

export interface DistributionConfig {
  DefaultCacheBehavior: Behavior;
  CacheBehaviors?: Behavior[];
  Origins: Origin[];
}

// AWS's managed policies. Under any others CloudFront would cache replies or drop headers.
const CACHING_DISABLED = '4135ea2d-6df8-44a3-9df3-4b5a84be39ad';
const ALL_VIEWER_EXCEPT_HOST_HEADER = 'b689b0a8-53d0-40ab-baf2-68738e2966ac';
/** The address that an origin sees: the edge server's, here one reserved for documentation. */
export const EDGE_ADDRESS = '192.0.2.1';

function toOrigin(request: GatewayRequest, origin: Origin): GatewayRequest {
  const headers = (origin.OriginCustomHeaders ?? []).reduce(
    (list, { HeaderName, HeaderValue }) => withHeader(list, HeaderName, HeaderValue),
    forwardedHeaders(request),
  );
  return { ...request, path: (origin.OriginPath ?? '') + request.path, headers, sourceIp: EDGE_ADDRESS };
}

/** The read timeout also limits each gap in a stream. */
function limitGaps(source: Readable, milliseconds: number): Readable {
  const timer = setTimeout(() => source.destroy(new Error('The origin fell silent')), milliseconds);
  const watched = new Transform({
    transform(chunk, _encoding, done): void {
      timer.refresh();
      done(null, chunk);
    },
  });
  return pipeline(source, watched, () => clearTimeout(timer));
}

function functionOf(resources: Resource[], { FunctionAssociations = [] }: Behavior): ViewerResponse | undefined {
  return FunctionAssociations.map(({ EventType, FunctionARN }) => {
    const found = ofType<{ FunctionCode: string }>(resources, 'AWS::CloudFront::Function').find(({ id }) =>
      FunctionARN.startsWith(id),
    );
    if (EventType !== 'viewer-response' || !found) throw new Error(`The local runner does not emulate ${EventType}.`);
    return viewerResponse(found.properties.FunctionCode);
  })[0];
}

export function cloudFront(
  resources: Resource[],
  config: DistributionConfig,
  gatewayAt: (host: string) => Gateway,
): Gateway {
  function serve(behavior: Behavior): Gateway {
    if (
      behavior.CachePolicyId !== CACHING_DISABLED ||
      behavior.OriginRequestPolicyId !== ALL_VIEWER_EXCEPT_HOST_HEADER
    ) {
      throw new Error(
        'The local runner emulates only CloudFront behaviours that cache nothing and forward everything.',
      );
    }
    const origin = config.Origins.find(({ Id }) => Id === behavior.TargetOriginId) as Origin;
    const gateway = gatewayAt(origin.DomainName);
    const rewrite = functionOf(resources, behavior);
    const milliseconds = (origin.CustomOriginConfig?.OriginReadTimeout ?? 30) * 1000;
    const limits = { milliseconds, timedOut: refusal(504, 'Gateway Timeout'), failed: refusal(503, 'Function error') };
    return async (request) => {
      const allowed = (behavior.AllowedMethods ?? ['GET', 'HEAD']).includes(request.method);
      if (!allowed || (request.method === 'GET' && request.body.length > 0)) return refusal(403, 'Bad request');
      return integrate(request, limits, async (): Promise<GatewayResponse> => {
        const response = await gateway(toOrigin(request, origin));
        const body = Buffer.isBuffer(response.body) ? response.body : limitGaps(response.body, milliseconds);
        // CloudFront runs no viewer-response function on an origin's error.
        return rewrite && response.status < 400 ? rewrite(request, { ...response, body }) : { ...response, body };
      });
    };
  }

  const fallback = serve(config.DefaultCacheBehavior);
  const behaviors = (config.CacheBehaviors ?? []).map((behavior) => {
    const pattern = (behavior.PathPattern ?? '').replace(/[.$+]/g, '\\$&').replaceAll('?', '.').replaceAll('*', '.*');
    return { pattern: new RegExp(`^/${pattern.replace(/^\//, '')}$`), gateway: serve(behavior) };
  });
  return (request) => (behaviors.find(({ pattern }) => pattern.test(request.path))?.gateway ?? fallback)(request);
}
