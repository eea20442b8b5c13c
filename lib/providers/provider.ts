import { ConfigurationError } from './errors.ts';
import { withoutUndefined } from './fields.ts';
import { isSecureUrl } from './hosts.ts';
import type { OAuth2Options } from './options.ts';
import type { Identity } from './types.ts';

/** Options in which the endpoints may be left to discovery at `issuer`. */
export type ProviderOptions = Partial<OAuth2Options> & { id: string; discovery?: boolean };

/** All that is known about one OAuth provider. Make one with a preset, `oidc()` or `oauth2()`. */
export interface Provider extends Omit<ProviderOptions, 'keepAliveDays'> {
  name: string;
  /** All that is asked for at the provider. */
  scopes: string[];
  apiBaseUrl: string;
  /** How often an idle refresh token must be used to stay alive. Undefined if it never lapses. */
  keepAliveDays: number | undefined;
  /** The most that revocation can do. */
  revocationReach: 'grant' | 'tokens' | 'none';
}

const DEFAULT_KEEP_ALIVE_DAYS = 7;

export const URL_OPTIONS = [
  'issuer',
  'authorizeUrl',
  'tokenUrl',
  'refreshUrl',
  'revokeUrl',
  'userinfoUrl',
  'apiBaseUrl',
  'identityBaseUrl',
] as const;

export function defineProvider(given: ProviderOptions): Provider {
  const options = withoutUndefined(given);
  checkOptions(options);
  const { scopes = [], identityScopes = [], offlineScopes = [] } = options;
  const { keepAliveDays = options.tokensNeverExpire ? false : DEFAULT_KEEP_ALIVE_DAYS } = options;
  return {
    ...options,
    name: options.name ?? options.id,
    scopes: [...new Set([...identityScopes, ...scopes, ...offlineScopes])],
    apiBaseUrl: options.apiBaseUrl ?? new URL(options.tokenUrl ?? options.issuer ?? '').origin,
    keepAliveDays: keepAliveDays === false ? undefined : keepAliveDays,
    revocationReach: revocationReach(options),
  };
}

function revocationReach(options: ProviderOptions): Provider['revocationReach'] {
  if (options.revokeGrant) return 'grant';
  return options.revoke || options.revokeUrl || options.discovery ? 'tokens' : 'none';
}

function checkOptions(options: ProviderOptions): void {
  if (typeof options.id !== 'string' || !/^[a-z0-9][\w-]{0,63}$/i.test(options.id)) {
    throw new ConfigurationError(
      `A provider's id must be 1 to 64 letters, digits, "-" or "_", such as "acme". Got ${JSON.stringify(options.id)}.`,
    );
  }
  const refuse = (problem: string): never => {
    throw new ConfigurationError(`Provider "${options.id}": ${problem}.`);
  };
  for (const key of options.discovery ? (['issuer'] as const) : (['authorizeUrl', 'tokenUrl'] as const)) {
    if (!options[key]) refuse(`${key} is missing`);
  }
  for (const key of URL_OPTIONS) {
    const url = options[key];
    if (url !== undefined && !URL.canParse(url)) refuse(`${key} must be an absolute URL. Got ${JSON.stringify(url)}`);
  }
  for (const key of ['scopes', 'identityScopes', 'offlineScopes'] as const) {
    const scopes = options[key] ?? [];
    if (!Array.isArray(scopes) || scopes.some((scope) => typeof scope !== 'string' || scope === '')) {
      refuse(`${key} must be a list of names, such as ['read', 'write']`);
    }
  }
  const { keepAliveDays = false } = options;
  if (keepAliveDays !== false && !(keepAliveDays > 0)) refuse('keepAliveDays must be above zero, or false');
}

/** Throws unless every URL is https:, or loopback http: where that is allowed. */
export function checkProviderUrls(
  provider: Provider,
  { allowLoopback = false }: { allowLoopback?: boolean } = {},
): void {
  for (const key of URL_OPTIONS) {
    const value = provider[key];
    if (value === undefined) continue;
    const url = new URL(value);
    if (isSecureUrl(url, allowLoopback)) continue;
    throw new ConfigurationError(
      `Provider "${provider.id}": ${key} must be an https: URL without a user name or password. ` +
        `Got ${url.protocol}//${url.host}${url.pathname}. Loopback http: is allowed in local development only.`,
    );
  }
}

/** The page where a user can revoke the app by hand, if the provider has one. */
export function manageUrl(provider: Provider, context: { clientId: string; identity?: Identity }): string | undefined {
  return typeof provider.manageUrl === 'function' ? provider.manageUrl(context) : provider.manageUrl;
}
