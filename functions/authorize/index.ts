import { authorizeEndpoint } from '../../lib/oauth/authorize/endpoint.ts';
import type { Auth } from '../../lib/oauth/index.ts';
import { type LambdaHandler, lambda } from '../lambda.ts';
import { awsServices } from '../services.ts';

export const createHandler = ({ auth }: { auth: Auth }): LambdaHandler =>
  lambda(authorizeEndpoint(auth, awsServices()));
