import { createHash, randomBytes } from 'node:crypto';
import type { OAuthHelpers } from '@cloudflare/workers-oauth-provider';

const { BENCH_PROVIDER_URL: provider } = process.env;

/** Consent, then sign-in at the provider, by the steps that the library's guide gives. */
export async function signInPages(request: Request, oauth: OAuthHelpers): Promise<Response> {
  const url = new URL(request.url);
  if (url.pathname === '/callback') return finish(request, oauth);
  if (url.pathname !== '/authorize') return new Response(null, { status: 404 });
  return request.method === 'POST' ? approve(request, oauth) : askConsent(request, oauth);
}

async function askConsent(request: Request, oauth: OAuthHelpers): Promise<Response> {
  const asked = await oauth.parseAuthRequest(request);
  const { clientName } = await oauth.describeConsent(asked);
  const { handle, headers } = await oauth.beginConsent(asked);
  const name = clientName.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  const form = `<form method="post"><input type="hidden" name="handle" value="${handle}"><button>Allow</button></form>`;
  headers.set('content-type', 'text/html; charset=utf-8');
  return new Response(`<!doctype html><h1>Allow ${name}?</h1>${form}`, { headers });
}

async function approve(request: Request, oauth: OAuthHelpers): Promise<Response> {
  const approved = await oauth.approveConsent(request, new URLSearchParams(await request.text()).get('handle') ?? '');
  const verifier = randomBytes(32).toString('base64url');
  const { state, headers } = await oauth.beginUpstream(approved.request, {
    data: { verifier },
    headers: approved.headers,
  });
  const query = new URLSearchParams({
    state,
    redirect_uri: new URL('/callback', request.url).href,
    code_challenge: createHash('sha256').update(verifier).digest('base64url'),
  });
  headers.set('location', `${provider}/authorize?${query}`);
  return new Response(null, { status: 302, headers });
}

async function finish(request: Request, oauth: OAuthHelpers): Promise<Response> {
  const { request: asked, data, headers } = await oauth.finishUpstream<{ verifier: string }>(request);
  const code = new URL(request.url).searchParams.get('code') ?? '';
  const body = new URLSearchParams({ grant_type: 'authorization_code', code, code_verifier: data.verifier });
  const tokens = (await (await fetch(`${provider}/token`, { method: 'POST', body })).json()) as {
    access_token: string;
  };
  const me = await fetch(`${provider}/me`, { headers: { authorization: `Bearer ${tokens.access_token}` } });
  const { id } = (await me.json()) as { id: string };
  const grant = { request: asked, userId: id, metadata: {}, scope: asked.scope, props: { user: id, tokens } };
  headers.set('location', (await oauth.completeAuthorization(grant)).redirectTo);
  return new Response(null, { status: 302, headers });
}
