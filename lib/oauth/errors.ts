export type ErrorCode =
  | 'access_denied'
  | 'invalid_client'
  | 'invalid_client_metadata'
  | 'invalid_grant'
  | 'invalid_redirect_uri'
  | 'invalid_request'
  | 'invalid_scope'
  | 'invalid_target'
  | 'not_found'
  | 'server_error'
  | 'temporarily_unavailable'
  | 'unauthorized_client'
  | 'unsupported_grant_type'
  | 'unsupported_response_type';

export interface ErrorDetails {
  status?: number;
  /** For the log alone: what a stranger must not learn from the message. */
  reason?: string;
  /** For a page: what the person should do next. */
  advice?: string;
  headers?: Record<string, string>;
}

/** A refusal. Its message is public, and never holds a token or a secret. */
export class OAuthError extends Error {
  override name = 'OAuthError';
  readonly code: ErrorCode;
  readonly details: ErrorDetails;

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    super(message);
    this.code = code;
    this.details = details;
  }

  get status(): number {
    return this.details.status ?? 400;
  }

  /** RFC 6749 section 5.2 allows a description only these characters. */
  toJSON(): { error: ErrorCode; error_description: string } {
    return {
      error: this.code,
      error_description: this.message.replace(/"/g, "'").replace(/[^\x20-\x5b\x5d-\x7e]/g, '?'),
    };
  }
}

/** Not `server_error`, on which the official clients throw their refresh token away. */
export function unavailable(message: string, reason: string, retryAfterSeconds = 1): OAuthError {
  return new OAuthError('temporarily_unavailable', message, {
    status: 503,
    reason,
    advice: 'Wait a moment, then try again.',
    headers: { 'retry-after': String(retryAfterSeconds) },
  });
}

/** Outside text, made fit to quote and to log: short, and without a token that was sent in the wrong place. */
export function excerpt(text: string): string {
  const start = text.length > 200 ? `${text.slice(0, 200)}...` : text;
  return start.replace(/db(at|rt|ac|cs)\d_[\w-]*/g, '[token]');
}
