import { ConfigurationError } from './errors.ts';
import { withoutUndefined } from './fields.ts';
import { identityFacts, presetAt } from './known-hosts.ts';
import type { OAuth2Options } from './options.ts';
import { defineProvider, type Provider } from './provider.ts';

/** Any OAuth 2.0 provider. The defaults suit a server that follows RFC 6749. */
export function oauth2(given: OAuth2Options): Provider {
  const options = withoutUndefined(given);
  const known = presetAt(options);
  const hasOwnLookup = Boolean(options.identity || options.userinfoUrl);
  const hasLookup = hasOwnLookup || known !== undefined;
  const openid = Array.isArray(options.scopes) && options.scopes.includes('openid');
  // Google's and Discord's endpoints look like RFC 7009, but end the whole grant.
  const isKnownRevocation = options.revokeUrl !== undefined && options.revokeUrl === known?.revokeUrl;
  const provider = defineProvider({
    consentForOffline: !known,
    idToken: openid && (options.issuer !== undefined || !hasLookup),
    ...(known && !hasOwnLookup && identityFacts(known)),
    ...(isKnownRevocation && { revoke: known?.revoke, revokeGrant: known?.revokeGrant }),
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
