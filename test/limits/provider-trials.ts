import { SignJWT } from 'jose';
import { defineTool, tool } from 'mcp-drawbridge';
import { defineAuth } from 'mcp-drawbridge/auth';
import { newFlow, oauthClient, oidc } from 'mcp-drawbridge/providers';
import { acme } from '../support/acme.ts';
import { authorize, callTool, postForm } from '../support/sign-in.ts';
import { flood, KIB, list, MIB, nested, type Setting, serving, type Trial, x } from './trial.ts';

const JSON_TYPE = { 'content-type': 'application/json' };

/** Calls a tool while the provider gives this reply, and says how often the provider was asked. */
const whenApiReplies =
  (reply: (page: number) => Response, name = 'get') =>
  async (setting: Setting) => {
    let asked = 0;
    setting.provider.settings.intercept = (path) => (path === '/api/items' ? reply(++asked) : undefined);
    const { status, text } = await callTool(setting, setting.accessToken, name, { path: '/items' });
    return { status, text: `asked ${asked}: ${text}` };
  };

/** Signs in while the provider gives this reply, and gives what the client is told and the largest row stored. */
const whenSignInMeets = (at: string, reply: () => Response) => async (setting: Setting) => {
  setting.provider.settings.intercept = (path) => (path === at ? reply() : undefined);
  const { searchParams } = (await authorize(setting, { user: 'large' })).reply;
  const { items } = await setting.table.scan();
  const largest = Math.round(Math.max(...items.map((row) => JSON.stringify(row).length)) / 1000);
  return { status: 303, text: `${searchParams.get('error_description') ?? 'a code'}; largest row ${largest} kB` };
};

const page = (number: number, items: number) =>
  Response.json(list(items, Number), { headers: { link: `</api/items?page=${number + 1}>; rel="next"` } });

function pagingWithLimit(itemsInPage: number) {
  const all = defineTool({ name: 'all' }, async (_, { api }) => {
    const items = await api.paginate('/items', { limit: 10_000 });
    return tool.text(`${items.length} items, hasMore ${items.hasMore}`);
  });
  return (setting: Setting) => whenApiReplies((at) => page(at, itemsInPage), 'all')(serving(setting, { tools: [all] }));
}

/** Who signs in with an ID token that expired so many seconds ago, or why nobody does. */
async function withIdToken(secondsAgo: number) {
  const [issuer, flow, exp] = ['https://acme.example', newFlow(), Date.now() / 1000 - secondsAgo];
  const claims = { iss: issuer, aud: 'bridge', sub: 'ada', nonce: flow.nonce, iat: exp - 3600, exp };
  const id_token = await new SignJWT(claims).setProtectedHeader({ alg: 'HS256' }).sign(new Uint8Array(32));
  const metadata = { issuer, authorization_endpoint: `${issuer}/authorize`, token_endpoint: `${issuer}/token` };
  const client = oauthClient(oidc({ issuer }), {
    credentials: { clientId: 'bridge', clientSecret: 'secret' },
    redirectUri: 'https://bridge.example/callback',
    fetch: async (url) => Response.json(String(url).endsWith('/token') ? { access_token: 'a', id_token } : metadata),
  });
  const exchanging = client.exchange(new URLSearchParams({ state: flow.state, code: 'code' }), flow);
  return exchanging.then(({ identity }) => identity.subject, String);
}

export const PROVIDER_TRIALS: Trial[] = [
  {
    name: 'the API: a reply of 160 MiB',
    on: 'bridge',
    run: whenApiReplies(() => new Response(flood(160 * MIB))),
    answer: /^200 asked 1: .*larger than 16777216 bytes/,
  },
  {
    name: 'the API: an error of 10 kB is cut',
    on: 'runner',
    run: whenApiReplies(() => new Response(x(10_000), { status: 400 })),
    answer: /^200 .*It said: x{1000}…/,
  },
  {
    name: 'the API: JSON nested 100,000 deep fails that call alone',
    on: 'runner',
    run: whenApiReplies(() => new Response(nested(100_000), { status: 400, headers: JSON_TYPE })),
    answer: /^200 asked 1: .*"isError":true/,
  },
  {
    name: 'the API: endless redirects',
    on: 'runner',
    run: whenApiReplies(() => new Response(null, { status: 302, headers: { location: '/api/items' } })),
    answer: /^200 asked 6: .*more than 5 times/,
  },
  {
    name: 'the API: Retry-After of 200 s',
    on: 'runner',
    run: whenApiReplies(() => new Response(null, { status: 429, headers: { 'retry-after': '200' } })),
    answer: /^200 asked 1: .*in 200 seconds/,
  },
  {
    name: 'the API: endless pages',
    on: 'runner',
    run: whenApiReplies((at) => page(at, 1), 'pages'),
    answer: /^200 asked 50: /,
  },
  {
    name: 'the API: endless items',
    on: 'runner',
    run: whenApiReplies((at) => page(at, 200), 'pages'),
    answer: /^200 asked 5: /,
  },
  {
    name: 'the API: 10,000 pages within a limit of items',
    on: 'bridge',
    run: pagingWithLimit(1),
    answer: /^200 asked 1000: .*1000 items, hasMore true/,
    isSlow: true,
  },
  {
    name: 'the API: endless empty pages within a limit of items',
    on: 'bridge',
    run: pagingWithLimit(0),
    answer: /^200 asked 50: .*"0 items, hasMore true/,
  },
  {
    name: 'an ID token that expired ten minutes ago',
    on: 'bridge',
    run: async () => `signs in: ${await withIdToken(50)}, then ${await withIdToken(600)}`,
    answer: /^signs in: ada, then .*ID token is not valid/,
  },
  {
    name: 'a posted callback that fills the form',
    on: 'runner',
    run: (setting) => postForm(setting, '/oauth/acme/callback', { state: 'state', code: x(64_000) }),
    answer: /^400 .*longer than 8000 characters/s,
  },
  {
    name: 'the token endpoint: a reply of 2.5 MiB',
    on: 'runner',
    run: whenSignInMeets('/token', () => new Response(flood(2560 * KIB))),
    answer: /^303 Acme .*; largest row \d\d? kB/,
  },
  {
    name: 'an identity whose raw parts have 320,000 characters',
    on: 'bridge',
    run(setting) {
      const provider = acme('https://acme.example', {
        identity: () => ({ subject: 'large', raw: { text: x(320_000) } }),
      });
      return whenSignInMeets('', undefined)({ ...setting, ...setting.instance({ auth: defineAuth({ provider }) }) });
    },
    answer: /^303 a code; largest row \d kB/,
  },
  {
    name: 'an identity of 2.5 MB',
    on: 'runner',
    run: whenSignInMeets('/api/me', () => Response.json({ id: 'large', email: x(2_560_000) })),
    answer: /^303 .*limit of 256000 bytes.; largest row \d\d? kB/,
  },
];
