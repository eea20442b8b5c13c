import { createHash } from 'node:crypto';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { defineAuth } from 'mcp-drawbridge/auth';
import { DAY, HOUR, MINUTE } from '../../lib/common/clock.ts';
import {
  authorizationRequest,
  authorize,
  callTool,
  postForm,
  postJson,
  REDIRECT_URI,
  refresh,
  register,
  request,
  rpc,
} from '../support/sign-in.ts';
import { readable, userAgent, walk } from '../support/user-agent.ts';
import auth from './server/auth.ts';
import { flood, KIB, list, nested, post, type Setting, type Trial, x } from './trial.ts';

const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const DOCUMENT_URL = 'https://client.example/client.json';

const registration = (metadata: object) => (setting: Setting) =>
  postJson(setting, '/register', { redirect_uris: [REDIRECT_URI], ...metadata });
const asRead = (page) => ({ status: page.status, text: readable(page) });
const withAuth = (setting: Setting, options: object) =>
  setting.instance({ auth: defineAuth({ provider: auth.provider, ...options }) });

async function authorization(setting: Setting, changes: Record<string, string>) {
  const { parameters } = authorizationRequest(setting, setting.clientId, changes);
  return asRead(await post(setting, '/authorize', String(parameters), FORM));
}

const withDocument = (unguardedFetch: () => Promise<Response>) => (setting: Setting) =>
  authorization({ ...setting, ...withAuth(setting, { clients: { unguardedFetch } }) }, { client_id: DOCUMENT_URL });

/** Sends ten times `limit` requests, and gives the last answer with how many were let in. */
async function tenfold(limit: number, send: () => Promise<{ status: number; text: string }>) {
  let [admitted, last] = [0, undefined];
  for (let sent = 0; sent < 10 * limit; sent++) {
    last = await send();
    if (last.status !== 429) admitted++;
  }
  return { status: last.status, text: `after ${admitted}: ${last.text}` };
}

const later = (time: number, run: Trial['run']) => (setting: Setting) => {
  setting.clock.time += time;
  return run(setting);
};

async function beginLogin(setting: Setting) {
  const agent = userAgent({ fetch: setting.fetch });
  return { agent, page: await agent.get(authorizationRequest(setting, setting.clientId).url) };
}

export const OAUTH_TRIALS: Trial[] = [
  ...['/token', '/revoke', '/authorize', '/connections', '/register'].map(
    (path): Trial => ({
      name: `${path}: a body of 640 KiB`,
      on: 'runner',
      run: (setting) =>
        post(setting, path, flood(640 * KIB), FORM).then((reply) => (reply.body ? reply : asRead(reply))),
      answer: /^413 .*limit of 65536 bytes/,
    }),
  ),
  {
    name: '/register: 1,000 redirect URIs',
    on: 'runner',
    run: registration({ redirect_uris: list(1000, (index) => `https://app.example/${index}`) }),
    answer: /^400 .*1 to 100 URIs/,
  },
  {
    name: '/register: a redirect URI of 20,480 characters',
    on: 'runner',
    run: registration({ redirect_uris: [`https://app.example/${x(20_480)}`] }),
    answer: /^400 .{0,400}longer than 2048/,
  },
  {
    name: '/register: a jwks_uri of 20,480 characters',
    on: 'runner',
    run: registration({ token_endpoint_auth_method: 'private_key_jwt', jwks_uri: `https://app.example/${x(20_480)}` }),
    answer: /^400 .*at most 2048/,
  },
  {
    name: '/register: keys that fill the body',
    on: 'runner',
    run: registration({ token_endpoint_auth_method: 'private_key_jwt', jwks: { keys: [{ kty: x(60 * KIB) }] } }),
    answer: /^400 .*at most 16384/,
  },
  {
    name: '/register: a name of 2,000 characters is cut',
    on: 'runner',
    run: registration({ client_name: x(2000) }),
    answer: /^201 .*"client_name":"x{200}"/,
  },
  {
    name: '/register: a key nested 30,000 deep',
    on: 'runner',
    run: (setting) =>
      post(
        setting,
        '/register',
        `{"redirect_uris":["${REDIRECT_URI}"],"token_endpoint_auth_method":"private_key_jwt","jwks":{"keys":[{"kty":"EC","x":${nested(30_000)}}]}}`,
      ),
    answer: /^400 .*jwks must hold public keys/,
  },
  {
    name: '/authorize: a state that fills the body',
    on: 'runner',
    run: (setting) => authorization(setting, { state: x(60 * KIB) }),
    answer: /^400 .*limit of 8192 bytes/,
  },
  {
    name: '/authorize: a state of 80 KiB in the URL',
    on: 'both',
    run: (setting) => request(setting, `/authorize?client_id=${setting.clientId}&state=${x(80 * KIB)}`).then(asRead),
    answer: /^400 .*limit of 8192 bytes/,
    gatewayAnswer: /^(414|431) /,
  },
  {
    name: '/authorize: a client id of 10 KiB',
    on: 'runner',
    run: (setting) => authorization(setting, { client_id: x(10 * KIB) }),
    answer: /^400 .*does not know the app/,
  },
  {
    name: '/authorize: a metadata document of 640 KiB',
    on: 'bridge',
    run: withDocument(async () => new Response(flood(640 * KIB))),
    answer: /^400 .*larger than 65536 bytes/,
  },
  {
    name: '/authorize: a metadata document that never comes',
    on: 'bridge',
    run: withDocument(() => new Promise(() => {})),
    answer: /^400 .*no answer in 5 s/,
  },
  {
    name: 'callback: 200 cookies',
    on: 'bridge',
    run(setting) {
      const cookie = list(200, (index) => `__Host-drawbridge-${String(index).padStart(8, '0')}=${x(43)}`).join('; ');
      return request(setting, '/oauth/acme/callback?state=s&code=c', { headers: { cookie } }).then(asRead);
    },
    answer: /^400 .*sign-in is unknown/,
  },
  {
    name: '/mcp: a token of 1,140 characters',
    on: 'runner',
    run: (setting) => rpc(setting, setting.accessToken.repeat(10), 'ping'),
    answer: /^401 .*invalid_token/,
  },
  {
    name: '/token: a code_verifier of 4 characters',
    on: 'runner',
    async run(setting) {
      const code_challenge = createHash('sha256').update('tiny').digest('base64url');
      const { fields } = await authorize(setting, { parameters: { code_challenge } });
      return postForm(setting, '/token', { ...fields, code_verifier: 'tiny' });
    },
    answer: /^400 .*invalid_grant/,
  },
  {
    name: '/token: an assertion good for ten hours',
    on: 'bridge',
    async run(setting) {
      const { privateKey, publicKey } = await generateKeyPair('ES256');
      const jwks = { keys: [await exportJWK(publicKey)] };
      const { client_id: id } = await register(setting, { token_endpoint_auth_method: 'private_key_jwt', jwks });
      const { fields } = await authorize(setting, { clientId: id });
      const claims = {
        iss: id,
        sub: id,
        aud: setting.origin,
        jti: 'one',
        exp: (setting.clock.now() + 10 * HOUR) / 1000,
      };
      return postForm(setting, '/token', {
        ...fields,
        client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
        client_assertion: await new SignJWT(claims).setProtectedHeader({ alg: 'ES256' }).sign(privateKey),
      });
    },
    answer: /^401 .*invalid_client/,
  },
  {
    name: '/register: 6,000 requests in a minute',
    on: 'bridge',
    run(setting) {
      setting.clock.time += MINUTE;
      return tenfold(600, () => registration({})(setting));
    },
    answer: /^429 after 600: .*limit is 600 a minute/,
  },
  ...['authorize', 'callback', 'connections', 'token', 'revoke', 'mcp'].map(
    (name): Trial => ({
      name: `${name}: ten times a rate limit of 20`,
      on: 'bridge',
      run: later(MINUTE, (setting) => {
        const limited = { ...setting, ...withAuth(setting, { rateLimits: { [name]: 20 } }) };
        const send = () =>
          name === 'callback' ? request(limited, '/oauth/acme/callback') : post(limited, `/${name}`, '{}');
        return tenfold(20, send);
      }),
      answer: /^429 after 20: .*limit is 20 a minute/s,
    }),
  ),
  {
    name: 'a consent page that is five hours old',
    on: 'bridge',
    async run(setting) {
      const { agent, page } = await beginLogin(setting);
      return later(300 * MINUTE, () => agent.press(page, /^Allow/).then(asRead))(setting);
    },
    answer: /^400 .*open for too long/,
  },
  {
    name: '100 minutes at the provider',
    on: 'bridge',
    async run(setting) {
      const { agent, page } = await beginLogin(setting);
      const callback = await walk(agent, page, 'alice', (url) => url.includes('/oauth/acme/callback?'));
      return later(100 * MINUTE, () => agent.get(callback).then(asRead))(setting);
    },
    answer: /^400 .*longer than ten minutes/,
  },
  {
    name: 'a code that is 100 minutes old',
    on: 'bridge',
    async run(setting) {
      const { fields } = await authorize(setting);
      return later(100 * MINUTE, () => postForm(setting, '/token', fields))(setting);
    },
    answer: /^400 .*invalid_grant/,
  },
  {
    name: 'an access token that is ten hours old',
    on: 'bridge',
    run: later(10 * HOUR, (setting) => callTool(setting, setting.accessToken, 'result', { size: 1 })),
    answer: /^401 .*expired/,
  },
  {
    name: 'a refresh token that is 1,800 days old',
    on: 'bridge',
    run: later(1800 * DAY, (setting) => refresh(setting, setting)),
    answer: /^400 .*invalid_grant/,
  },
];
