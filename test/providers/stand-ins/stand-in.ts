import { createHash, randomUUID } from 'node:crypto';
import { type Answer, loopback, type Seen } from '../loopback.ts';

// The characters that an escaping form of Basic would change.
export const CREDENTIALS = { clientId: '12.client-id', clientSecret: 'se_cr-et.~+/=' };
export const REDIRECT_URI = 'https://bridge.example/callback';

export interface Issue {
  access: string;
  /** Only if the request earned one, and on a refresh only if it rotates. */
  refresh?: string;
  scopes: string[];
  nonce?: string;
  isRefresh: boolean;
}

export interface Grant {
  access: Set<string>;
  refresh: Set<string>;
  scopes: string[];
  /** Ends these tokens, or with `whole` the user's grant. */
  end(whole?: boolean): void;
}

type ClientAuth = 'post' | 'basic' | 'key';

/**
 * One provider as its documentation describes it. These are written apart from the presets and import nothing of
 * them, so that a mistake in a preset shows as a disagreement.
 */
export interface Behaviour {
  authorize: string;
  /** Parameters that the authorization request must have. */
  needs?: Record<string, string>;
  scopeParam?: string;
  /** Absent where there are no scopes. */
  separator?: ' ' | ',';
  needsScopes?: string[];
  pkce: 'required' | 'optional' | 'refused';
  callback?: Record<string, string>;
  token: string;
  refreshAt?: string;
  formats?: ('form' | 'json')[];
  auth: ClientAuth[];
  tokenHeaders?: string[];
  refreshNeeds?: string[];
  refreshToken: 'rotates' | 'kept' | 'none';
  earnsRefresh?(params: URLSearchParams, scopes: string[]): boolean;
  issue(issue: Issue): object;
  deadGrant?: Answer;
  badCode?: Answer;
  badClient?: Answer;
  scheme?: string;
  apiHeaders?: string[];
  /** By "METHOD url". They need a live access token. */
  api: Record<string, object | ((request: Seen) => Answer)>;
  expired?: Answer;
  throttled?: () => Answer;
  /** Revocation and introspection, which check their own credentials. `undefined` means a malformed request. */
  endpoints?: Record<string, (request: Seen, grant: Grant) => Answer | undefined | false>;
}

export const standard =
  (expires_in?: number, more = {}) =>
  ({ access, refresh, scopes }: Issue) => ({
    access_token: access,
    token_type: 'Bearer',
    expires_in,
    refresh_token: refresh,
    scope: scopes.join(' '),
    ...more,
  });

export const bearerOf = ({ headers }: Seen) => headers.authorization?.replace(/^Bearer /, '') ?? '';

export function authenticates({ headers, fields }: Seen, ...methods: ClientAuth[]) {
  const basic = Buffer.from(headers.authorization?.replace(/^Basic /, '') ?? '', 'base64').toString();
  const { clientId, clientSecret } = CREDENTIALS;
  const used = {
    post: !headers.authorization && fields.client_id === clientId && fields.client_secret === clientSecret,
    basic: basic === `${clientId}:${clientSecret}` && !fields.client_secret,
    key: basic === `${clientSecret}:` && !fields.client_secret,
  };
  return methods.some((method) => used[method]);
}

/** A revocation endpoint that takes `token`, of the kinds named. */
export const revocation =
  (rules: {
    auth?: ClientAuth[];
    takes: ('access' | 'refresh')[];
    format?: string;
    whole?: boolean;
    gone?: Answer;
    done?: Answer;
  }) =>
  (request: Seen, grant: Grant): Answer | undefined => {
    const isAnonymous = !request.headers.authorization && !request.fields.client_secret;
    const token = String(request.fields.token);
    const isRightKind = rules.takes.some((kind) => token.startsWith(kind));
    if (!(rules.auth ? authenticates(request, ...rules.auth) : isAnonymous)) return undefined;
    if (request.format !== (rules.format ?? 'form') || !isRightKind) return undefined;
    if (!grant.access.has(token) && !grant.refresh.has(token)) return rules.gone ?? [200];
    grant.end(rules.whole);
    return rules.done ?? [200];
  };

/** A list of a, b and c in two pages. The second comes only for exactly this value of the parameter. */
export const twoPages =
  (param: string, value: string, page: (items: { id: string }[], isFirst: boolean) => object, headers = {}) =>
  ({ url, fields }: Seen): Answer => {
    const sent = url.searchParams.get(param) ?? fields[param];
    if (sent === undefined) return [200, page([{ id: 'a' }, { id: 'b' }], true), headers];
    return sent === value ? [200, page([{ id: 'c' }], false)] : [400, { error: 'bad page' }];
  };

export async function standIn(behaviour: Behaviour) {
  /** Whatever the real provider would have refused as malformed. */
  const violations: string[] = [];
  const codes = new Map<string, URLSearchParams>();
  const state = { grantEnded: false, throttles: 0, tokenAnswer: undefined as Answer | undefined };
  const grant: Grant = {
    access: new Set(),
    refresh: new Set(),
    scopes: [],
    end(whole = false) {
      grant.access.clear();
      grant.refresh.clear();
      state.grantEnded ||= whole;
    },
  };
  const violation = (what: string): Answer => {
    violations.push(what);
    return [400, { error: 'invalid_request' }];
  };

  /** The user allows the request, and this is what comes back to the callback. */
  function authorize(url: URL) {
    const params = url.searchParams;
    const { separator, scopeParam = 'scope', needs, pkce } = behaviour;
    const required = { response_type: 'code', client_id: CREDENTIALS.clientId, redirect_uri: REDIRECT_URI, ...needs };
    if (url.origin + url.pathname !== behaviour.authorize) violation(`authorize at ${url}`);
    for (const [name, value] of Object.entries(required)) if (params.get(name) !== value) violation(`no ${name}`);
    const allowed = [
      ...Object.keys(required),
      'state',
      'nonce',
      'code_challenge',
      'code_challenge_method',
      separator && scopeParam,
    ];
    for (const name of params.keys()) if (!allowed.includes(name)) violation(`unexpected ${name}`);
    const hasPkce = params.has('code_challenge') && params.get('code_challenge_method') === 'S256';
    if (pkce !== 'optional' && hasPkce !== (pkce === 'required')) violation(`PKCE is ${pkce}`);
    grant.scopes = params.get(scopeParam)?.split(separator ?? ' ') ?? [];
    if (grant.scopes.some((scope) => !scope || /[ ,]/.test(scope))) violation('wrong scope separator');
    for (const scope of behaviour.needsScopes ?? []) if (!grant.scopes.includes(scope)) violation(`no scope ${scope}`);
    const code = `code-${randomUUID()}`;
    codes.set(code, params);
    return new URLSearchParams({ code, state: params.get('state') ?? '', ...behaviour.callback });
  }

  function issue(withRefresh: boolean, isRefresh: boolean, nonce?: string): Answer {
    const access = `access-${randomUUID()}`;
    const refresh = withRefresh ? `refresh-${randomUUID()}` : undefined;
    grant.access.add(access);
    if (refresh) grant.refresh.add(refresh);
    return [200, behaviour.issue({ access, refresh, scopes: grant.scopes, nonce, isRefresh })];
  }

  function token(request: Seen, address: string): Answer {
    const { fields, headers } = request;
    const deadGrant = behaviour.deadGrant ?? [400, { error: 'invalid_grant' }];
    if (state.tokenAnswer) return state.tokenAnswer;
    if (request.url.search || !(behaviour.formats ?? ['form']).includes(request.format))
      return violation('token request format');
    if (headers.accept !== 'application/json') return violation('no Accept header');
    for (const name of behaviour.tokenHeaders ?? []) if (!headers[name]) return violation(`no ${name}`);
    if (!authenticates(request, ...behaviour.auth)) return behaviour.badClient ?? [401, { error: 'invalid_client' }];
    if (fields.grant_type === 'refresh_token' && address === (behaviour.refreshAt ?? behaviour.token)) {
      for (const name of behaviour.refreshNeeds ?? []) if (!fields[name]) return violation(`refresh without ${name}`);
      if (!grant.refresh.has(fields.refresh_token as string)) return deadGrant;
      if (behaviour.refreshToken === 'rotates') grant.end();
      return issue(behaviour.refreshToken === 'rotates', true);
    }
    if (fields.grant_type !== 'authorization_code' || address !== behaviour.token) return violation('grant type');
    const asked = codes.get(fields.code as string);
    if (!codes.delete(fields.code as string) || !asked) return behaviour.badCode ?? deadGrant;
    const proof = fields.code_verifier && createHash('sha256').update(String(fields.code_verifier)).digest('base64url');
    if ((proof ?? null) !== asked.get('code_challenge')) return violation('code verifier');
    if (fields.redirect_uri !== REDIRECT_URI) return violation('redirect_uri');
    const earned = behaviour.refreshToken !== 'none' && (behaviour.earnsRefresh?.(asked, grant.scopes) ?? true);
    return issue(earned, false, asked.get('nonce') ?? undefined);
  }

  function api(request: Seen, route: Behaviour['api'][string]): Answer {
    const [scheme, access] = request.headers.authorization?.split(' ') ?? [];
    if (scheme !== (behaviour.scheme ?? 'Bearer')) return violation(`scheme ${scheme}`);
    for (const name of behaviour.apiHeaders ?? []) if (!request.headers[name]) return violation(`no ${name}`);
    if (!grant.access.has(access)) return behaviour.expired ?? [401, { message: 'Unauthorized' }];
    if (state.throttles-- > 0) return behaviour.throttled?.() ?? [429, {}, { 'retry-after': '3' }];
    return typeof route === 'function' ? route(request) : [200, route];
  }

  const server = await loopback((request) => {
    const address = request.url.origin + request.url.pathname;
    const key = `${request.method} ${address}`;
    if (request.method === 'POST' && [behaviour.token, behaviour.refreshAt].includes(address))
      return token(request, address);
    if (behaviour.api[key]) return api(request, behaviour.api[key]);
    return behaviour.endpoints?.[key]?.(request, grant) || violation(`bad request ${key}`);
  });
  return { ...server, authorize, grant, state, violations };
}
