import { isLoopbackHttp } from '../../http/loopback.ts';
import type { Auth } from '../config/auth.ts';

const MAX_LENGTH = 2048;

// Apps choose their own schemes (`cursor:`, `claude:`), so these are refused rather than others allowed: they run
// script, read local content, start arbitrary programs, or are no way to hand an answer to an app.
const FORBIDDEN_SCHEMES =
  /^(javascript|vbscript|livescript|mocha|data|blob|file|filesystem|about|view-source|jar|resource|chrome|intent|content|ms-msdt|ms-appinstaller|ms-officecmd|search-ms|ftps?|sftp|smb|wss?|mailto|tel|sms|urn):$/;

/** Why a code may never be sent to this URI, as the end of a sentence; or nothing if it may. */
export function redirectUriFault(uri: unknown): string | undefined {
  if (typeof uri !== 'string') return 'is not text';
  if (uri.length > MAX_LENGTH) return `is longer than ${MAX_LENGTH} characters`;
  // Parsers drop or rewrite these, so what was checked would not be what is used.
  if (/[\s\\\p{C}]/u.test(uri)) return 'holds a space, a backslash or a control character';
  if (!URL.canParse(uri)) return 'is not an absolute URI';
  const url = new URL(uri);
  if (FORBIDDEN_SCHEMES.test(url.protocol)) return `uses the scheme ${url.protocol}`;
  if (uri.includes('#')) return 'has a fragment';
  if (url.username || url.password) return 'holds a user name or password';
  if (url.hostname.includes('*')) return 'has a wildcard';
  if (url.protocol === 'http:' && !isLoopbackHttp(uri))
    return 'uses http for a host other than localhost, 127.0.0.1 or [::1]';
  return undefined;
}

/** An exact match, except that a loopback URI may use any port (RFC 8252 section 7.3). */
export function isListed(listed: string[], uri: string): boolean {
  return !redirectUriFault(uri) && listed.some((candidate) => withoutPort(candidate) === withoutPort(uri));
}

const withoutPort = (uri: string): string =>
  uri.replace(/^(http:\/\/(?:localhost|127\.0\.0\.1|\[::1\]))(?::\d+)?(?:\/|$|(?=\?))/, '$1/');

export const isAllowedByOperator = ({ clients: { allowedRedirectUris } }: Auth, uri: string): boolean =>
  !allowedRedirectUris || isListed(allowedRedirectUris, uri);
