/** A failed call to the provider's API. Its message holds no token and is written for a model to act on. */
export class ProviderApiError extends Error {
  override name = 'ProviderApiError';
}

/** The provider no longer accepts the user's token, and a refresh did not help. */
export class ApiAuthError extends ProviderApiError {
  override name = 'ApiAuthError';
}

export class ApiRateLimitError extends ProviderApiError {
  override name = 'ApiRateLimitError';
  /** Set when the provider named a time. */
  readonly retryAfterMs: number | undefined;

  constructor(message: string, retryAfterMs?: number) {
    super(message);
    this.retryAfterMs = retryAfterMs;
  }
}

/** The provider answered, but with an error or with something that cannot be used. */
export class ApiResponseError extends ProviderApiError {
  override name = 'ApiResponseError';
  readonly status: number;
  /** Decoded, with any echoed token removed. */
  readonly body: unknown;

  constructor(message: string, status: number, body?: unknown) {
    super(message);
    this.status = status;
    this.body = body;
  }
}

/** No answer came: the connection failed, the time ran out or the call was cancelled. */
export class ApiNetworkError extends ProviderApiError {
  override name = 'ApiNetworkError';
}

/** The request was refused before it was sent, such as for a path that leaves the provider's API. */
export class ApiRequestError extends ProviderApiError {
  override name = 'ApiRequestError';
}
