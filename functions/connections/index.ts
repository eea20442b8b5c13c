import { connectionsEndpoint } from '../../lib/oauth/connections/endpoint.ts';
import type { Auth } from '../../lib/oauth/index.ts';
import { type LambdaHandler, lambda } from '../lambda.ts';
import { type Primed, primed } from '../priming.ts';
import { readGrant, readKey } from '../reads.ts';
import { rehearseRequest } from '../rehearsals.ts';
import { awsServices } from '../services.ts';

export function createHandler({ auth }: { auth: Auth }): Primed<LambdaHandler> {
  const services = awsServices();
  return primed(lambda(connectionsEndpoint(auth, services)), {
    rehearsals: [rehearseRequest],
    reads: [readKey(services), readGrant(services)],
  });
}
