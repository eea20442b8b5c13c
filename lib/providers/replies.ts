import { text } from './fields.ts';
import type { Reply } from './types.ts';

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
