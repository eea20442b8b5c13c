import type { TokenSet } from './types.ts';

/** A code fit for a message: one short word that repeats no secret. */
export function safeCode(code: string | undefined, secrets: (string | undefined)[] = []): string | undefined {
  if (code === undefined || !/^[A-Za-z][A-Za-z_.-]{0,47}\d{0,6}$/.test(code)) return undefined;
  return scrub(code, secrets) === code ? code : undefined;
}

export function secretsOf(tokens: TokenSet): (string | undefined)[] {
  return [tokens.accessToken, tokens.refreshToken];
}

/** Anything shorter would match ordinary words. */
const SHORTEST_SECRET = 4;

/** Removes secrets from text, as they are and as a URL or JSON would escape them. */
export function scrub(source: string, secrets: (string | undefined)[]): string {
  return secrets
    .filter((secret): secret is string => secret !== undefined && secret.length >= SHORTEST_SECRET)
    .flatMap((secret) => [secret, encodeURIComponent(secret), JSON.stringify(secret).slice(1, -1)])
    .reduce((clean, secret) => clean.replaceAll(secret, '[redacted]'), source);
}
