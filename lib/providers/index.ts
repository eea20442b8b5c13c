export type { Paging } from './api/paging.ts';
export {
  type Api,
  type ApiSettings,
  createApi,
  type PaginateOptions,
  type RequestOptions,
  type TokenSource,
} from './api.ts';
export {
  ApiAuthError,
  ApiNetworkError,
  ApiRateLimitError,
  ApiRequestError,
  ApiResponseError,
  ProviderApiError,
} from './api-errors.ts';
export { type OAuthClient, type OAuthClientOptions, oauthClient, type SignedIn } from './client.ts';
export { companyDomain } from './company-domain.ts';
export {
  ConfigurationError,
  ExchangeError,
  type ExchangeFailure,
  OAuthClientError,
  RefreshError,
  type RefreshFailure,
  RevocationError,
  StateError,
} from './errors.ts';
export { type Flow, newFlow } from './flow.ts';
export { oauth2 } from './oauth2.ts';
export { type OidcOptions, oidc } from './oidc.ts';
export type {
  ClientAuthentication,
  EndpointRequest,
  GrantHost,
  IdentityContext,
  IdentityResult,
  OAuth2Options,
  PresetOptions,
  RevocationContext,
  RevocationResult,
  Revoker,
} from './options.ts';
export { type GitHubOptions, github } from './presets/github.ts';
export { checkProviderUrls, manageUrl, type Provider } from './provider.ts';
export { memoryStateStore, type PendingSignIn, type SignInFlow, type StateStore, signInFlow } from './state-store.ts';
export type { Identity, ProviderCredentials, Reply, Tenancy, TokenSet } from './types.ts';
