import { createHash } from 'node:crypto';
import { formOf, readable, type UserAgent, userAgent, type Visit, walk } from '../support/user-agent.ts';
import { inFolder, KIB, onBridge, x } from './trial.ts';

// The demo's limits are its provider's, so these talk to that, on loopback. Nothing is sent to the callback.
const ORIGIN = 'http://localhost:3000';
const CALLBACK = `${ORIGIN}/oauth/demo/callback`;
const VERIFIER = x(43);

interface Demo {
  url: string;
  client: { client_id: string; client_secret: string };
  agent: UserAgent;
  page: Visit;
}

const atSignIn = (work: (demo: Demo) => Promise<string>) => () =>
  inFolder(async (stateFolder) => {
    const { startDemoProvider } = await import('../../servers/demo/provider/index.ts');
    const { url, variables, close } = await startDemoProvider({ origin: ORIGIN, stateFolder });
    try {
      const client = { client_id: variables.DEMO_CLIENT_ID, client_secret: variables.DEMO_CLIENT_SECRET };
      const query = new URLSearchParams({
        client_id: client.client_id,
        redirect_uri: CALLBACK,
        response_type: 'code',
        scope: 'openid notes',
        code_challenge: createHash('sha256').update(VERIFIER).digest('base64url'),
        code_challenge_method: 'S256',
      });
      const agent = userAgent();
      const page = await agent.get((await agent.get(`${url}/auth?${query}`)).location);
      return await work({ url, client, agent, page });
    } finally {
      await close();
    }
  });

const signingIn = (typed: () => object) =>
  atSignIn(async ({ agent, page }) => {
    const { action, fields } = formOf(page, /^Sign in$/);
    const answer = await agent.post({ action, fields: { ...fields, ...typed() } });
    return `${answer.status} ${readable(answer)}`;
  });

export const DEMO_TRIALS = onBridge([
  {
    name: 'demo, a note of 640 KiB',
    run: atSignIn(async ({ url, client, agent, page }) => {
      const code = new URL(await walk(agent, page, 'ada', (to) => to.startsWith(CALLBACK))).searchParams.get('code');
      const grant = { grant_type: 'authorization_code', code, code_verifier: VERIFIER, redirect_uri: CALLBACK };
      const tokens = await agent.post({ action: `${url}/token`, fields: { ...client, ...grant } });
      const response = await fetch(`${url}/api/notes`, {
        method: 'POST',
        headers: { authorization: `Bearer ${JSON.parse(tokens.text).access_token}` },
        body: JSON.stringify({ text: x(640 * KIB) }),
      });
      return `${response.status} ${await response.text()}`;
    }),
    answer: /^400 .*in 64 KiB or less/,
  },
  {
    name: 'demo, a sign-in form of 160 KiB',
    run: signingIn(() => ({ login: 'ada', password: x(160 * KIB) })),
    answer: /^400 .*The form is larger than 16 KiB/,
  },
  {
    name: 'demo, a user name of 2,000 characters',
    run: signingIn(() => ({ login: x(2000) })),
    answer: /^400 .*a user name of up to 200 characters/,
  },
]);
