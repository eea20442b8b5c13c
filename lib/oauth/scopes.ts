import type { ScopeOptions } from './config/options.ts';

export type Scopes = ReadonlyMap<string, Required<ScopeOptions>>;

/** An access token holds its scopes as one bit each. */
export const MAX_SCOPES = 128;

const namesWhere = (scopes: Scopes, flag: 'default' | 'required'): string[] =>
  [...scopes].filter(([, scope]) => scope[flag]).map(([name]) => name);

export const defaultScopes = (scopes: Scopes): string[] => namesWhere(scopes, 'default');

export const requiredScopes = (scopes: Scopes): string[] => namesWhere(scopes, 'required');

/** Those of our scopes that a `scope` parameter names. Clients add others, such as `offline_access`, of their own. */
export function knownScopes(scopes: Scopes, parameter: string | undefined): string[] {
  const named = new Set(parameter?.split(/[\s,]+/));
  return [...scopes.keys()].filter((name) => named.has(name));
}

/** These scopes and all that they imply, at any depth. */
export function withImplied(scopes: Scopes, names: string[]): string[] {
  const all = new Set(names);
  for (const name of all) for (const implied of scopes.get(name)?.implies ?? []) all.add(implied);
  return [...all];
}

/** These scopes and the required ones that they do not already imply. */
export function withRequired(scopes: Scopes, names: string[]): string[] {
  const held = withImplied(scopes, names);
  return [...names, ...requiredScopes(scopes).filter((name) => !held.includes(name))];
}

/** What a user is asked to grant. */
export function scopesToGrant(scopes: Scopes, parameter: string | undefined): string[] {
  const asked = knownScopes(scopes, parameter);
  return withRequired(scopes, asked.length > 0 ? asked : defaultScopes(scopes));
}
