/** The table or the secrets could not be used. This says nothing about anyone's access, so it is always a 503. */
export class StoreUnavailableError extends Error {
  override name = 'StoreUnavailableError';

  /** Keeps only the failure's name: an SDK error carries the request, and with it our records. */
  static from(service: string, failure: unknown): StoreUnavailableError {
    const { name, code } = failure as NodeJS.ErrnoException;
    return new StoreUnavailableError(`${service} failed: ${code ?? name}`);
  }
}

/** For a look at the store that will be repeated anyway. */
export function waitOutOutage(error: unknown): undefined {
  if (error instanceof StoreUnavailableError) return undefined;
  throw error;
}
