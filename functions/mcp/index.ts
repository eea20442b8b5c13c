import { checkDefinitions } from '../../lib/mcp/check-server.ts';
import { mcpEndpoint } from '../../lib/mcp/http/endpoint.ts';
import type { Server } from '../../lib/mcp/server.ts';
import { guard } from '../../lib/oauth/guard.ts';
import type { Auth } from '../../lib/oauth/index.ts';
import { type LambdaHandler, lambda } from '../lambda.ts';
import { awsServices } from '../services.ts';

export function createHandler({ auth, server }: { auth: Auth; server: Server }): LambdaHandler {
  checkDefinitions(server, auth.scopeNames);
  const services = awsServices();
  return lambda(guard(auth, services, mcpEndpoint(server, services)), { streaming: Boolean(server.streaming) });
}
