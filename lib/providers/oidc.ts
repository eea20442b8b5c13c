import { withoutUndefined } from './fields.ts';
import type { PresetOptions } from './options.ts';
import { defineProvider, type Provider } from './provider.ts';

export interface OidcOptions extends PresetOptions {
  /** Such as `https://example.okta.com`. The endpoints are discovered from it. */
  issuer: string;
}

/** Any OpenID Connect provider, by discovery: Okta, Auth0, Cognito, Keycloak and the like. */
export function oidc(options: OidcOptions): Provider {
  return defineProvider({
    id: 'oidc',
    name: options.id ?? (URL.canParse(options.issuer) ? new URL(options.issuer).host : undefined),
    scopes: ['profile', 'email'],
    identityScopes: ['openid'],
    offlineScopes: ['offline_access'],
    consentForOffline: true,
    idToken: true,
    ...withoutUndefined(options),
    issuer: options.issuer?.replace(/\/\.well-known\/openid-configuration$/, ''),
    discovery: true,
  });
}
