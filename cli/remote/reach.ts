import { SECOND } from '../../lib/common/clock.ts';
import { cut } from '../../lib/common/cut.ts';
import { parseJsonObject } from '../../lib/http/json.ts';

export type Fetch = (url: string | URL, init?: RequestInit) => Promise<Response>;

export class UnreachableError extends Error {
  override name = 'UnreachableError';
}

/** `fetch`, following no redirect, and with errors that name the cause where Node says "fetch failed". */
export const reach: Fetch = (url, init) =>
  fetch(url, { ...init, redirect: 'manual' }).catch((error: Error & { cause?: NodeJS.ErrnoException }) => {
    if (error.name === 'AbortError') throw error;
    const cause = error.name === 'TimeoutError' ? 'no answer in time' : error.cause?.message || error.cause?.code;
    throw new UnreachableError(`Could not reach ${new URL(url).origin}: ${cause ?? error.message}`);
  });

export const reachWithin =
  (seconds: number): Fetch =>
  (url, init) =>
    reach(url, { ...init, signal: AbortSignal.timeout(seconds * SECOND) });

/** A refusal in one line, from our own JSON, JSON-RPC's or a gateway's. */
export function describeRefusal(status: number, text: string): string {
  const { error, error_description, message } = parseJsonObject(text) ?? {};
  const reason = [error_description, Object(error).message, message, error].find((one) => typeof one === 'string');
  return `HTTP ${status}${reason ? `: ${cut(reason, 600)}` : ''}`;
}
