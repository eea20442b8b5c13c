/** An organisation, workspace or site that the user's grant reaches. */
export interface Tenancy {
  id?: string;
  name?: string;
  domain?: string;
  /** The provider has proved that this tenancy owns `domain`. */
  ownsDomain?: boolean;
  raw?: unknown;
}

export interface Identity {
  /** The provider's stable id for the user. */
  subject: string;
  /** Set where a token is bound to one tenant, so that one person in two tenants has two connections. */
  tenant?: string;
  email?: string;
  emailVerified?: boolean;
  name?: string;
  username?: string;
  avatar?: string;
  tenancies: Tenancy[];
  raw?: unknown;
}

/** What the provider issued. Plain JSON, because it is stored. Times are epoch milliseconds. */
export interface TokenSet {
  accessToken: string;
  refreshToken?: string;
  issuedAt: number;
  /** Absent when the provider named no lifetime. */
  expiresAt?: number;
  scopes?: string[];
  /** The provider's other response fields, such as `instance_url`. */
  extra?: Record<string, unknown>;
  /** The checked claims of the ID token that came with the sign-in. */
  claims?: Record<string, unknown>;
}

/** The OAuth app that the operator registered with the provider. */
export interface ProviderCredentials {
  clientId: string;
  clientSecret: string;
}

/** A provider's answer, with its body already decoded. */
export interface Reply<T = unknown> {
  status: number;
  headers: Headers;
  body: T;
}
