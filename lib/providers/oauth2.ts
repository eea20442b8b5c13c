import { ConfigurationError } from './errors.ts';
import { withoutUndefined } from './fields.ts';
import { knownIdentity } from './known-hosts.ts';
import type { OAuth2Options } from './options.ts';
import { defineProvider, type Provider } from './provider.ts';

/** Any OAuth 2.0 provider. The defaults suit a server that follows RFC 6749. */
export function oauth2(given: OAuth2Options): Provider {
  const options = withoutUndefined(given);
  const known = options.identity || options.userinfoUrl ? undefined : knownIdentity(options);
  const openid = Array.isArray(options.scopes) && options.scopes.includes('openid');
  const hasLookup = Boolean(known || options.identity || options.userinfoUrl);
  const provider = defineProvider({
    consentForOffline: !known,
    idToken: openid && (options.issuer !== undefined || !hasLookup),
    ...known,
    ...options,
  });
  if (!hasLookup && !provider.idToken) {
    throw new ConfigurationError(
      `Provider "${provider.id}" cannot tell its users apart. Give it an identity function, such as ` +
        `async ({ api }) => ({ subject: (await api.get('/me')).id }), or a userinfoUrl, or the openid scope.`,
    );
  }
  return provider;
}
