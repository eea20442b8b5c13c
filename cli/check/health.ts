import type { Answer } from './ask.ts';
import { Fault, readLog, Skip, USE_MCP_URL } from './finding.ts';

const isOurs = ({ body }: Answer): boolean => typeof body.mcpUrl === 'string';

export function checkHealth(health: Answer): string {
  if (isOurs(health)) return `a bridge to ${health.body.provider} answers`;
  const fix =
    health.status >= 500 ? readLog('discovery') : `${USE_MCP_URL}. A proxy must forward every path, from the root`;
  throw new Fault(`/health did not answer as Drawbridge does (${health.summary})`, fix);
}

export function checkCredentials(health: Answer): string {
  if (!isOurs(health)) throw new Skip('/health says whether they are set');
  if (health.body.status === 'ok')
    return `set; the provider's app must have the callback URL ${health.body.callbackUrl}`;
  throw new Fault("the provider's credentials are not set, so nobody can sign in", String(health.body.message));
}
