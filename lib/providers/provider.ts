import { checkOptions, URL_OPTIONS } from './check-options.ts';
import { ConfigurationError } from './errors.ts';
import { withoutUndefined } from './fields.ts';
import { isSecureUrl } from './hosts.ts';
import type { ProviderOptions } from './options.ts';
import type { Identity } from './types.ts';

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
