import type { Auth } from '../../lib/oauth/index.ts';
import { tokenEndpoint } from '../../lib/oauth/token/endpoint.ts';
import { type LambdaHandler, lambda } from '../lambda.ts';
import { awsServices } from '../services.ts';

export const createHandler = ({ auth }: { auth: Auth }): LambdaHandler => lambda(tokenEndpoint(auth, awsServices()));
