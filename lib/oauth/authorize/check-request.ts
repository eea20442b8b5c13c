import { OAuthError } from '../errors.ts';
import { optional, required } from '../parameters.ts';

const MAX_STATE_BYTES = 8192;

/** A state that is too long to send back is refused with a page. */
export function readState(parameters: URLSearchParams): string | undefined {
  const state = parameters.get('state') || undefined;
  if (state && Buffer.byteLength(state) > MAX_STATE_BYTES) {
    throw new OAuthError('invalid_request', `The app sent a state longer than the limit of ${MAX_STATE_BYTES} bytes.`);
  }
  return state;
}

export function checkResponseType(parameters: URLSearchParams): void {
  optional(parameters, 'state');
  if (required(parameters, 'response_type') !== 'code') {
    throw new OAuthError('unsupported_response_type', 'response_type must be code.');
  }
  if ((optional(parameters, 'response_mode') ?? 'query') !== 'query') {
    throw new OAuthError('invalid_request', 'response_mode must be query.');
  }
}

/** S256 is required of every client, so that a code without a challenge cannot exist. */
export function checkPkce(parameters: URLSearchParams): string {
  const challenge = required(parameters, 'code_challenge').replace(/=$/, '');
  if (optional(parameters, 'code_challenge_method') !== 'S256') {
    throw new OAuthError('invalid_request', 'code_challenge_method must be S256.');
  }
  if (!/^[\w-]{43}$/.test(challenge)) {
    throw new OAuthError('invalid_request', 'code_challenge must be a SHA-256 hash in base64url.');
  }
  return challenge;
}
