export type { Identity, Tenancy } from '../providers/types.ts';
export type { Auth } from './config/auth.ts';
export { defineAuth } from './config/define-auth.ts';
export type {
  AuthOptions,
  AuthorizeUser,
  ClientOptions,
  FixedClient,
  RateLimits,
  ScopeOptions,
} from './config/options.ts';
