import { createHash, randomBytes } from 'node:crypto';
import { type UserAgent, userAgent, walk } from './user-agent.ts';

export const REDIRECT_URI = 'http://127.0.0.1:39999/callback';

/** A runner, or anything else with an origin. */
export interface Target {
  origin: string;
  fetch?: typeof fetch;
}

type Fields = Record<string, string | undefined>;

const encode = (fields: Fields) =>
  new URLSearchParams(Object.entries(fields).filter((pair): pair is [string, string] => pair[1] !== undefined));

export async function request(target: Target, path: string, init?: RequestInit) {
  const response = await (target.fetch ?? fetch)(target.origin + path, { redirect: 'manual', ...init });
  const text = await response.text();
  const isJson = text && response.headers.get('content-type')?.includes('json');
  return { status: response.status, headers: response.headers, text, body: isJson ? JSON.parse(text) : undefined };
}

export const postJson = (target: Target, path: string, body: unknown, headers = {}) =>
  request(target, path, {
    method: 'POST',
    body: JSON.stringify(body),
    headers: { 'content-type': 'application/json', ...headers },
  });

export const postForm = (target: Target, path: string, fields: Fields, headers = {}) =>
  request(target, path, { method: 'POST', body: encode(fields), headers });

/** Registers a public client, unless `metadata` says otherwise. */
export async function register(target: Target, metadata = {}) {
  const usual = { client_name: 'Test client', redirect_uris: [REDIRECT_URI], token_endpoint_auth_method: 'none' };
  const reply = await postJson(target, '/register', { ...usual, ...metadata });
  if (reply.status !== 201) throw new Error(`Registration failed: ${reply.status} ${reply.text}`);
  return reply.body;
}

/** A valid authorization request. A parameter set to `undefined` is left out. */
export function authorizationRequest(target: Target, clientId: string, changes: Fields = {}) {
  const verifier = randomBytes(32).toString('base64url');
  const parameters = encode({
    response_type: 'code',
    client_id: clientId,
    redirect_uri: REDIRECT_URI,
    state: 'client-state',
    code_challenge: createHash('sha256').update(verifier).digest('base64url'),
    code_challenge_method: 'S256',
    resource: `${target.origin}/mcp`,
    ...changes,
  });
  return { url: `${target.origin}/authorize?${parameters}`, parameters, verifier };
}

export interface SignInOptions {
  user?: string;
  /** A new public client is registered by default. */
  clientId?: string;
  scope?: string;
  parameters?: Fields;
  agent?: UserAgent;
}

/** Consents and signs in at the provider. `fields` is the token request that redeems the code. */
export async function authorize(target: Target, options: SignInOptions = {}) {
  const { user = 'alice', scope, agent = userAgent({ fetch: target.fetch }) } = options;
  const clientId: string = options.clientId ?? (await register(target)).client_id;
  const { url, parameters, verifier } = authorizationRequest(target, clientId, { scope, ...options.parameters });
  const isReply = (location: string) => new URL(location).searchParams.get('iss') === target.origin;
  const reply = new URL(await walk(agent, await agent.get(url), user, isReply));
  const fields = {
    grant_type: 'authorization_code',
    client_id: clientId,
    code: reply.searchParams.get('code') ?? undefined,
    code_verifier: verifier,
    redirect_uri: parameters.get('redirect_uri') ?? undefined,
  };
  return { clientId, agent, reply, fields };
}

/** The whole sign-in, by hand. */
export async function signIn(target: Target, options: SignInOptions = {}) {
  const { clientId, agent, fields, reply } = await authorize(target, options);
  const { status, body, text } = await postForm(target, '/token', fields);
  if (status !== 200) throw new Error(`Sign-in failed: ${reply.searchParams.get('error_description') ?? text}`);
  const tokens = { accessToken: body.access_token as string, refreshToken: body.refresh_token as string };
  return { clientId, agent, ...tokens, scope: body.scope as string };
}

export const refresh = (target: Target, held: { clientId: string; refreshToken: string }, fields: Fields = {}) =>
  postForm(target, '/token', {
    grant_type: 'refresh_token',
    client_id: held.clientId,
    refresh_token: held.refreshToken,
    ...fields,
  });

/** One JSON-RPC request to `/mcp`, as an older client without a session sends it. */
export const rpc = (target: Target, accessToken: string, method: string, params = {}, headers = {}) =>
  postJson(
    target,
    '/mcp',
    { jsonrpc: '2.0', id: 1, method, params },
    {
      authorization: `Bearer ${accessToken}`,
      accept: 'application/json, text/event-stream',
      'mcp-protocol-version': '2025-11-25',
      ...headers,
    },
  );

export const callTool = (target: Target, accessToken: string, name: string, input = {}) =>
  rpc(target, accessToken, 'tools/call', { name, arguments: input });
