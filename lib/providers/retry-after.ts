import { text } from './fields.ts';
import type { Reply } from './types.ts';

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
