import { withCors } from '../http/cors.ts';
import type { Endpoint } from '../http/endpoint.ts';
import type { Services } from '../upstream/services.ts';
import type { Auth } from './config/auth.ts';
import { contextFor, type Handler } from './context.ts';
import { errorResponse, reportFailure } from './failure.ts';

/** An endpoint for programs: open to browsers by CORS, with every failure as an OAuth error in JSON. */
export function jsonEndpoint(auth: Auth, services: Services, handle: Handler): Endpoint {
  return withCors(auth.corsOrigins, (request, invocation) => {
    const context = contextFor(auth, services, invocation);
    return handle(request, context).catch((thrown) => errorResponse(reportFailure(thrown, context)));
  });
}
