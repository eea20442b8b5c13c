// The other side of the bridge, which a real server does not need: an OAuth provider with an API.
import type { IncomingMessage, ServerResponse } from 'node:http';
import Provider, { type Configuration } from 'oidc-provider';
import { html } from '../../../lib/http/html.ts';
import { foreignRequest, listenOnLoopback } from '../../../local/loopback.ts';
import { adapter } from './adapter.ts';
import { notesApi } from './notes-api.ts';
import { pageMarkup, sendPage, signIn } from './sign-in.ts';
import { openState, type State } from './state.ts';

export interface DemoProvider {
  url: string;
  /** What auth.ts reads. */
  environment: Record<string, string>;
  /** The OAuth app's credentials, by their variables. */
  variables: Record<string, string>;
  close(): Promise<void>;
}

const CLIENT_ID = 'drawbridge-demo';
const HOUR = 3600;
const YEAR = 365 * 24 * HOUR;

function configuration(state: State, redirectUri: string): Configuration {
  const grant_types = ['authorization_code', 'refresh_token'];
  return {
    adapter: (kind) => adapter(state, kind),
    clients: [{ client_id: CLIENT_ID, client_secret: state.secret, redirect_uris: [redirectUri], grant_types }],
    jwks: { keys: [state.signingKey] },
    cookies: { keys: [state.secret] },
    scopes: ['openid', 'offline_access', 'notes'],
    claims: { profile: ['name', 'preferred_username'], email: ['email', 'email_verified'] },
    conformIdTokenClaims: false,
    findAccount: (_context, sub) => ({
      accountId: sub,
      claims: () => ({
        sub,
        name: sub,
        preferred_username: sub,
        email: sub.includes('@') ? sub : `${sub}@example.com`,
        email_verified: true,
      }),
    }),
    features: {
      devInteractions: { enabled: false },
      rpInitiatedLogout: { enabled: false },
      revocation: { enabled: true, allowedPolicy: () => true },
    },
    interactions: { url: (_context, { uid }) => `/interaction/${uid}` },
    issueRefreshToken: () => true,
    // Single use, the strictest kind that a bridge can meet.
    rotateRefreshToken: true,
    expiresWithSession: () => false,
    clientBasedCORS: () => false,
    ttl: { AccessToken: HOUR, IdToken: HOUR, Interaction: HOUR, Session: HOUR, RefreshToken: YEAR, Grant: YEAR },
    renderError(context, { error, error_description }) {
      context.type = 'html';
      context.body = pageMarkup('Sign-in failed', html`<p>${error_description ?? error}</p>`);
    },
  };
}

/** `origin` is the bridge's. */
export async function startDemoProvider(bridge: { origin: string; stateFolder: string }): Promise<DemoProvider> {
  const state = openState(bridge.stateFolder);
  const { port, servers, close } = await listenOnLoopback(state.port).catch(() => listenOnLoopback(0));
  state.port = port;
  state.save();
  // Not `localhost`, so that a browser treats it as another site, as it would a real provider.
  const url = `http://127.0.0.1:${port}`;
  const provider = new Provider(url, configuration(state, `${bridge.origin}/oauth/demo/callback`));
  const oauth = provider.callback();

  async function serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const foreign = foreignRequest(request);
    if (foreign) return sendPage(response, 403, 'Refused', html`<p>${foreign}.</p>`);
    if (request.url?.startsWith('/interaction/')) return signIn(provider, request, response);
    if (!request.url?.startsWith('/api/')) return oauth(request, response);
    const [status, body] = await notesApi(provider, state, request);
    response.writeHead(status, body && { 'content-type': 'application/json' }).end(body && JSON.stringify(body));
  }

  for (const server of servers) {
    server.on('request', (request: IncomingMessage, response: ServerResponse) =>
      serve(request, response).catch(() =>
        sendPage(
          response,
          400,
          'Sign-in failed',
          html`<p>This sign-in has expired. Start again from your MCP client.</p>`,
        ),
      ),
    );
  }
  return {
    url,
    environment: { DEMO_PROVIDER_URL: url },
    variables: { DEMO_CLIENT_ID: CLIENT_ID, DEMO_CLIENT_SECRET: state.secret },
    close,
  };
}
