import { cut } from '../../common/cut.ts';
import { parseJson } from '../../common/json-text.ts';
import { ApiRateLimitError, ApiResponseError } from '../api-errors.ts';
import type { Provider } from '../provider.ts';
import { scrub } from '../scrub.ts';
import type { Reply } from '../types.ts';

const MAX_EXCERPT = 1000;

export const MAY_HAVE_HAPPENED = 'The change may or may not have been made: check before repeating it.';

export function rateLimitError(providerName: string, waitMs: number | undefined): ApiRateLimitError {
  const seconds = Math.max(1, Math.ceil((waitMs ?? 0) / 1000));
  const when = waitMs === undefined ? 'in a minute' : `in ${seconds} second${seconds === 1 ? '' : 's'}`;
  return new ApiRateLimitError(`${providerName} is limiting requests. Try again ${when}.`, waitMs);
}

interface Circumstances {
  isSafe: boolean;
  isConclusive: boolean;
  secrets: (string | undefined)[];
  /** Said in place of the usual advice. */
  remedy?: string;
}

export function responseError(
  provider: Provider,
  reply: Reply,
  { isSafe, isConclusive, secrets, remedy }: Circumstances,
): ApiResponseError {
  const { status, headers, body } = reply;
  const isText = typeof body === 'string' || body instanceof Uint8Array;
  const clean = scrub(isText ? Buffer.from(body).toString() : (JSON.stringify(body) ?? ''), secrets);
  const isPage = /html/i.test(headers.get('content-type') ?? '');
  const excerpt = cut(clean, MAX_EXCERPT);
  const message = [
    status < 300 ? `${provider.name} reported an error.` : `${provider.name} answered ${status}.`,
    isSafe || (isConclusive && status < 500)
      ? (remedy ?? provider.explainError?.(reply) ?? advice(status))
      : MAY_HAVE_HAPPENED,
    excerpt && !isPage ? `It said: ${excerpt}` : '',
  ];
  return new ApiResponseError(message.filter(Boolean).join(' '), status, isText ? clean : parseJson(clean));
}

function advice(status: number): string {
  if (status >= 500) return 'The fault is on its side; try again later.';
  if (status === 404) return 'It does not exist, or this user cannot see it.';
  if (status === 401 || status === 403) return 'This user or app is not permitted to do that; retrying will not help.';
  return status >= 400 ? 'Correct the request before trying again.' : '';
}
