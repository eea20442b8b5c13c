import { type Clock, MINUTE, SECOND, systemClock } from '../common/clock.ts';
import { jsonLog, type Log } from '../common/log.ts';
import { randomId } from '../crypto/random.ts';
import type { Endpoint } from '../http/endpoint.ts';
import { isLoopbackHttp } from '../http/loopback.ts';
import { hasJobs } from '../mcp/define/background.ts';
import { checkLinks, providersUsedBy } from '../mcp/define/check-links.ts';
import { checkServer } from '../mcp/define/check-server.ts';
import { listingOf } from '../mcp/define/listing.ts';
import type { Server } from '../mcp/define/server.ts';
import { mcpEndpoint } from '../mcp/http/endpoint.ts';
import { providersUsed } from '../mcp/http/providers-used.ts';
import { withSecretsHealth } from '../mcp/http/secrets-health.ts';
import { ticketEndpoint } from '../notifications/ticket-endpoint.ts';
import { authorizeEndpoint } from '../oauth/authorize/endpoint.ts';
import { callbackEndpoint } from '../oauth/callback/endpoint.ts';
import { registerEndpoint } from '../oauth/clients/register.ts';
import { hasLinks, providersOf } from '../oauth/config/auth.ts';
import { connectionsEndpoint } from '../oauth/connections/endpoint.ts';
import { discoveryEndpoint } from '../oauth/discovery.ts';
import { withFrontPage } from '../oauth/front/endpoint.ts';
import { guard } from '../oauth/guard.ts';
import type { Auth } from '../oauth/index.ts';
import { pathOf } from '../oauth/parameters.ts';
import { sweepPolicy } from '../oauth/sweep-policy.ts';
import { tokenEndpoint } from '../oauth/token/endpoint.ts';
import { checkProviderUrls } from '../providers/provider.ts';
import type { Stores } from '../stores/stores.ts';
import type { Services } from '../upstream/services.ts';
import { type SweepReport, sweep } from '../upstream/sweeper.ts';
import { bridgeJobs } from './bridge-jobs.ts';
import { givenSecrets, givenToolSecrets, type SecretOptions } from './given-secrets.ts';

export interface BridgeOptions extends SecretOptions {
  auth: Auth;
  server: Server;
  stores: Stores;
  /** The public origin, such as `https://mcp.example.com`. */
  origin: string;
  /** Takes each line of the JSON log. Standard output by default. */
  log?: (line: string) => void;
  clock?: Clock;
  /** Carries every request to the provider. */
  fetch?: typeof fetch;
}

export interface Bridge {
  /** Serves every route. Without the caller's `address`, all callers share one rate limit. */
  fetch(request: Request, caller?: { address?: string }): Promise<Response>;
  /** Keeps tokens fresh and drops unused connections. Call it every five minutes. */
  sweep(): Promise<SweepReport>;
}

const REPLY_TIME = 28 * SECOND;
const SWEEP_TIME = 4 * MINUTE;

/** The whole bridge as one web-standard handler, on the same endpoints that the stack deploys. */
export function createBridge(options: BridgeOptions): Bridge {
  const { auth, server, stores, clock = systemClock } = options;
  const origin = checkOrigin(options.origin);
  for (const provider of auth.providers) checkProviderUrls(provider, { allowLoopback: isLoopbackHttp(origin) });
  checkServer(server, auth.scopeNames);
  checkLinks(server, auth);
  checkStores(options);

  const services: Services = {
    origin,
    stores,
    clock,
    secrets: givenSecrets(options, clock),
    toolSecrets: givenToolSecrets(options, clock),
    fetch: options.fetch,
  };
  const newLog = (): Log => jsonLog({ deployment: server.name, requestId: randomId(), write: options.log });
  const routes = routesOf(auth, server, services, newLog);
  const discovery = discoveryEndpoint(auth, services);
  const serve = withFrontPage(
    { auth, origin, listing: () => listingOf(server, auth.frontPage) },
    (request, invocation) => (routes.get(pathOf(request)) ?? discovery)(request, invocation),
  );
  return {
    fetch(request, caller) {
      const path = pathOf(request);
      const receivedAt = clock.now();
      const time = path === '/mcp' && server.streaming ? server.streaming.maxSeconds * SECOND : REPLY_TIME;
      const address = typeof caller?.address === 'string' ? caller.address : 'unknown';
      return serve(request, { address, receivedAt, deadline: receivedAt + time, log: newLog() });
    },
    sweep: () =>
      sweep({ ...services, ...providersOf(auth), log: newLog() }, sweepPolicy(auth), clock.now() + SWEEP_TIME),
  };
}

function routesOf(auth: Auth, server: Server, services: Services, newLog: () => Log): Map<string, Endpoint> {
  const token = tokenEndpoint(auth, services);
  const callback = callbackEndpoint(auth, services);
  const jobs = bridgeJobs(auth, server, services, newLog);
  const mcp = guard(auth, services, mcpEndpoint(server, services, jobs), providersUsed(server, auth.providers));
  return new Map([
    ['/mcp', withSecretsHealth(server, services.toolSecrets, mcp)],
    ['/notifications', guard(auth, services, ticketEndpoint(services))],
    ['/authorize', authorizeEndpoint(auth, services)],
    ...auth.providers.map(({ id }): [string, Endpoint] => [`/oauth/${id}/callback`, callback]),
    ['/token', token],
    ['/revoke', token],
    ['/register', registerEndpoint(auth, services)],
    ['/connections', connectionsEndpoint(auth, services)],
  ]);
}

/** An author's own stores may lack the parts that only some servers need. */
function checkStores({ auth, server, stores }: BridgeOptions): void {
  if (!stores?.grants) throw new Error('createBridge needs stores, such as memoryStores() or storesOn(table)');
  if (server.store && !stores.userStores) throw new Error('A server with store: true needs stores with userStores');
  if (hasLinks(auth) && !stores.links) throw new Error('A server with links or accounts needs stores with links');
  if ((hasLinks(auth) || providersUsedBy(server).length > 0) && !stores.grants.allow) {
    throw new Error('A server with links, accounts or uses needs stores with grants.allow');
  }
  if (hasJobs(server) && !stores.jobs) throw new Error('A server with a background tool needs stores with jobs');
}

function checkOrigin(origin: string): string {
  const url = URL.canParse(origin) ? new URL(origin) : undefined;
  if (url && url.href === `${url.origin}/` && (url.protocol === 'https:' || isLoopbackHttp(origin))) return url.origin;
  throw new Error(
    `createBridge needs an origin with https (or http on loopback) and no path, not ${JSON.stringify(origin)}`,
  );
}
