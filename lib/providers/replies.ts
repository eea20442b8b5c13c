import { text } from './fields.ts';
import type { Reply, TokenSet } from './types.ts';

/** Undefined if the body is larger than `maxBytes`, in which case the rest is not read. */
export async function readBytes(response: Response, maxBytes: number): Promise<Uint8Array | undefined> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.byteLength;
    if (size > maxBytes) return undefined;
    chunks.push(chunk);
  }
  return new Uint8Array(Buffer.concat(chunks));
}

export function isSuccess({ status }: Reply): boolean {
  return status >= 200 && status < 300;
}

/** The error code, wherever providers put it. Not yet safe to show. */
export function errorCode({ body }: Reply): string | undefined {
  return text(body, 'error', 'error.code', 'error.type', 'code', 'ECODE');
}

/** For providers with no dependable code for a dead grant: their text must blame the refresh token, and not the app. */
export function blamesRefreshToken({ body }: Reply): 'dead_grant' | undefined {
  const said = text(body, 'error_description', 'description', 'message', 'error.message') ?? '';
  const isBlamed = /refresh.token/i.test(said) && /invalid|expired|revoked|not (found|exist)/i.test(said);
  return (isBlamed && !/client|secret|api key/i.test(said)) || said === 'invalid_grant' ? 'dead_grant' : undefined;
}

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

/** How long the provider asks us to wait, if it says. */
export function retryAfterMs({ headers, body }: Reply, now: number): number | undefined {
  const named = headers.get('retry-after') || text(body, 'retry_after', 'error.retry_after', 'error_extra.retry_after');
  const wait = named ? delayOf(named, now) : untilReset(headers, now);
  return wait === undefined || !Number.isFinite(wait) ? undefined : Math.max(0, Math.ceil(wait));
}

function delayOf(secondsOrDate: string, now: number): number {
  const seconds = Number(secondsOrDate);
  return Number.isNaN(seconds) ? Date.parse(secondsOrDate) - now : seconds * 1000;
}

const QUOTA_HEADERS = ['x-ratelimit', 'x-rate-limit', 'ratelimit', 'x-ratelimit-requests', 'x-ratelimit-complexity'];

/** Every reply names a reset time, but it is only the time to wait when that quota is spent. */
function untilReset(headers: Headers, now: number): number | undefined {
  const spent = QUOTA_HEADERS.find(
    (name) => headers.has(`${name}-reset`) && Number(headers.get(`${name}-remaining`) ?? 0) <= 0,
  );
  if (!spent) return undefined;
  const reset = Number(headers.get(`${spent}-reset`));
  // Epoch milliseconds, epoch seconds or seconds from now: their sizes do not overlap.
  if (reset > 1e12) return reset - now;
  return reset > 1e9 ? reset * 1000 - now : reset * 1000;
}
