import { discoveryEndpoint } from '../../lib/oauth/discovery.ts';
import type { Auth } from '../../lib/oauth/index.ts';
import { type LambdaHandler, lambda } from '../lambda.ts';
import { awsServices } from '../services.ts';

export const createHandler = ({ auth }: { auth: Auth }): LambdaHandler =>
  lambda(discoveryEndpoint(auth, awsServices()));
