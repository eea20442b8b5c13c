import { createApi, newFlow, oauthClient, type Provider } from 'mcp-drawbridge/providers';
import { expect, onTestFinished } from 'vitest';
import { type Behaviour, CREDENTIALS, REDIRECT_URI, standIn } from './stand-ins/stand-in.ts';

/** A sign-in that has reached the callback. The test fails if the stand-in saw anything malformed. */
export async function atCallback(provider: Provider, behaviour: Behaviour) {
  const server = await standIn(behaviour);
  onTestFinished(() => expect(server.violations).toEqual([]));
  const clientWith = (more = {}) =>
    oauthClient(provider, { credentials: CREDENTIALS, redirectUri: REDIRECT_URI, fetch: server.fetch, ...more });
  const client = clientWith();
  const flow = newFlow();
  const callback = server.authorize(await client.authorizationUrl(flow));
  return { server, client, clientWith, flow, callback };
}

export async function signedIn(provider: Provider, behaviour: Behaviour) {
  const begun = await atCallback(provider, behaviour);
  const { tokens, identity } = await begun.client.exchange(begun.callback, begun.flow);
  const waits: number[] = [];
  let latest = tokens;
  const source = {
    current: async () => latest,
    async renew() {
      if (!latest.refreshToken) return undefined;
      latest = await begun.client.refresh(latest);
      return latest;
    },
  };
  const api = createApi(provider, source, { fetch: begun.server.fetch, sleep: async (wait) => void waits.push(wait) });
  return { ...begun, tokens, identity, api, waits };
}
