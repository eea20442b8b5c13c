// What is kept, cached or waited for only so long.
import { setTimeout as wait } from 'node:timers/promises';
import { defineAuth } from 'mcp-drawbridge/auth';
import { memoryStateStore, newFlow, oauthClient, oidc, signInFlow } from 'mcp-drawbridge/providers';
import { DAY, HOUR, MINUTE, SECOND } from '../../lib/common/clock.ts';
import { PROVIDER_CREDENTIALS } from '../support/provider.ts';
import { authorizationRequest, authorize, REDIRECT_URI, refresh, register } from '../support/sign-in.ts';
import { readable, userAgent, walk } from '../support/user-agent.ts';
import auth from './server/auth.ts';
import { list, onBridge, type Setting, skipSleeps } from './trial.ts';

async function consentPage(setting: Setting, clientId: string) {
  const page = await userAgent(setting).get(authorizationRequest(setting, clientId).url);
  return { status: page.status, text: readable(page) };
}

/** `visit` gives whether that client's document, which asks to be cached for ten days, had to be fetched. */
function withDocuments(setting: Setting) {
  let fetches = 0;
  async function unguardedFetch(url) {
    fetches++;
    const document = { client_id: String(url), client_name: 'Client', redirect_uris: [REDIRECT_URI] };
    return Response.json(document, { headers: { 'cache-control': `max-age=${(10 * DAY) / SECOND}` } });
  }
  const instance = setting.instance({ auth: defineAuth({ provider: auth.provider, clients: { unguardedFetch } }) });
  return async function visit(client: number) {
    const before = fetches;
    await consentPage({ ...setting, ...instance }, `https://client.example/${client}.json`);
    return fetches > before;
  };
}

const clientOf = (provider, options: object) =>
  oauthClient(provider, { credentials: PROVIDER_CREDENTIALS, redirectUri: 'https://bridge.example/back', ...options });

export const LIFETIME_TRIALS = onBridge([
  {
    name: 'a registered client that comes after 900 days',
    async run(setting) {
      const { client_id: clientId } = await register(setting);
      setting.clock.time += 900 * DAY;
      return consentPage(setting, clientId);
    },
    answer: /^400 .*does not know the app.*invalid_client/s,
  },
  {
    name: '1,000 metadata documents',
    async run(setting) {
      const visit = withDocuments(setting);
      for (const client of list(1000, Number)) await visit(client);
      return `fetched: ${await visit(900)} and ${await visit(899)}`;
    },
    answer: /^fetched: false and true$/,
    isSlow: true,
  },
  {
    name: 'a metadata document that asks to be cached for ten days',
    async run(setting) {
      const visit = withDocuments(setting);
      const fetched: boolean[] = [];
      for (const hours of [0, 23, 2]) {
        setting.clock.time += hours * HOUR;
        fetched.push(await visit(0));
      }
      return `fetched: ${fetched}`;
    },
    answer: /^fetched: true,false,true$/,
  },
  {
    name: 'a visit to /connections that is five hours old',
    async run(setting) {
      const agent = userAgent(setting);
      const url = `${setting.origin}/connections`;
      const look = async () => readable(await agent.get(url)).includes('alice@example.com');
      await walk(agent, await agent.get(url), 'alice', (location) => location === url);
      const before = await look();
      setting.clock.time += 300 * MINUTE;
      return `shown: ${before}, then ${await look()}`;
    },
    answer: /^shown: true, then false$/,
  },
  {
    name: 'a repeated callback whose first never ends',
    async run(setting) {
      const agent = userAgent(setting);
      const page = await agent.get(authorizationRequest(setting, setting.clientId).url);
      const callback = await walk(agent, page, 'alice', (url) => url.includes('/oauth/acme/callback?'));
      await new Promise((resolve) => {
        setting.provider.settings.intercept = () => new Promise(() => resolve(undefined));
        void agent.get(callback);
      });
      skipSleeps(setting);
      const began = setting.clock.time;
      const repeat = await agent.get(callback);
      return { status: repeat.status, text: `after ${(setting.clock.time - began) / SECOND} s: ${readable(repeat)}` };
    },
    answer: /^400 after 20 s: .*interrupted/s,
  },
  {
    name: 'a spent refresh token after 5,000 refreshes',
    async run(setting) {
      const tokens = [setting.refreshToken];
      const spend = (refreshToken: string) => refresh(setting, { ...setting, refreshToken });
      while (tokens.length <= 5000) tokens.push((await spend(tokens.at(-1))).body.refresh_token);
      return `${(await spend(tokens[4500])).status} and then ${(await spend(tokens[0])).text}`;
    },
    answer: /^200 and then .*invalid_grant.*spent/,
    isSlow: true,
  },
  {
    name: 'a user who has had no grant for 140 days',
    async run(setting) {
      // As the table does with a grant that has run out.
      for (const row of (await setting.table.scan()).items)
        if (row.sk.startsWith('grant#')) await setting.table.delete(row);
      let days = 0;
      for (; days < 140 && setting.provider.hasLiveGrant('alice'); days++) {
        setting.clock.time += DAY;
        await setting.sweep();
      }
      return `revoked: after ${days} days`;
    },
    answer: /^revoked: after ([89]|1[0-4]) days$/,
  },
  {
    name: 'the token endpoint: an answer after 150 s',
    run() {
      const fetch = (_, { signal }) => wait(150 * SECOND, Response.json({}), { signal });
      const tokens = { accessToken: 'access', refreshToken: 'refresh', issuedAt: 0 };
      return clientOf(auth.provider, { fetch })
        .refresh(tokens)
        .then(String, ({ kind, message }) => `${kind}: ${message}`);
    },
    answer: /^transient: Acme did not answer in time/,
    isSlow: true,
    isIdle: true,
  },
  {
    name: 'the identity look-up: a Retry-After of 100 s',
    async run(setting) {
      let asked = 0;
      const headers = { 'retry-after': '100' };
      setting.provider.settings.intercept = (path) =>
        path === '/api/me' && ++asked ? new Response(null, { status: 429, headers }) : undefined;
      return `${(await authorize(setting)).reply.searchParams.get('error')} after ${asked} request`;
    },
    answer: /^temporarily_unavailable after 1 request$/,
  },
  {
    name: 'OpenID discovery for ten hours',
    async run({ clock }) {
      let fetches = 0;
      const issuer = 'https://acme.example';
      async function fetch() {
        fetches++;
        return Response.json({ issuer, authorization_endpoint: `${issuer}/a`, token_endpoint: `${issuer}/t` });
      }
      const client = clientOf(oidc({ issuer }), { fetch, now: clock.now });
      for (let minutes = 0; minutes < 600; minutes++, clock.time += MINUTE) await client.authorizationUrl(newFlow());
      return `fetched: ${fetches} times`;
    },
    answer: /^fetched: 10 times$/,
  },
  {
    name: '100,000 sign-ins pending in memory',
    async run() {
      const store = memoryStateStore();
      const pending = { flow: newFlow(), context: undefined, expiresAt: Infinity };
      for (const state of list(100_000, String)) await store.save(state, pending);
      return `kept: ${Boolean(await store.take('90000'))} and ${Boolean(await store.take('89999'))}`;
    },
    answer: /^kept: true and false$/,
    isSlow: true,
  },
  {
    name: 'a sign-in that is pending in memory for 100 minutes',
    async run({ clock }) {
      const flow = signInFlow(clientOf(auth.provider, { fetch: Promise.reject }), memoryStateStore(), clock);
      const { state } = await flow.begin();
      clock.time += 100 * MINUTE;
      return flow.complete(new URLSearchParams({ state, code: 'code' })).then(String, String);
    },
    answer: /^StateError: .*more than ten minutes/,
  },
  {
    name: 'login: a browser that takes 100 minutes',
    async run() {
      const { mock } = await import('node:test');
      const { listenForCallback } = await import('../../cli/remote/callback.ts');
      const callback = await listenForCallback('state', 0);
      mock.timers.enable({ apis: ['setTimeout'] });
      const reply = callback.reply().then(String, String);
      mock.timers.tick(100 * MINUTE);
      mock.timers.reset();
      return reply.finally(callback.close);
    },
    answer: /^Error: Nobody signed in within 10 minutes/,
    isSlow: true,
  },
]);
