import { PassThrough } from 'node:stream';
import type { Invoke } from '../lambda/pool.ts';
import { type GatewayResponse, type HeaderList, refusal } from './exchange.ts';

const DELIMITER = Buffer.alloc(8);
const PRELUDE_LIMIT = 16 * 1024;
const RESPONSE_LIMIT = 200 * 1024 * 1024;
const RENAMED = /^(www-authenticate|authorization|connection|content-md5|date|max-forwards|server|user-agent)$/i;

interface Prelude {
  statusCode?: number;
  headers?: Record<string, string>;
  multiValueHeaders?: Record<string, string[]>;
  cookies?: string[];
}

function parsePrelude(bytes: Buffer): Omit<GatewayResponse, 'body'> {
  const prelude: Prelude = JSON.parse(bytes.toString());
  const { statusCode = 200, headers = {}, multiValueHeaders = {}, cookies = [], ...unknown } = prelude;
  if (Object.keys(unknown).length > 0) throw new Error('The prelude has a key that API Gateway does not know');
  const list: HeaderList = Object.entries({ ...headers, ...multiValueHeaders }).flatMap(([name, values]) =>
    [values].flat().map((value): HeaderList[0] => [RENAMED.test(name) ? `x-amzn-Remapped-${name}` : name, `${value}`]),
  );
  if (!list.some(([name]) => /^content-type$/i.test(name))) list.push(['Content-Type', 'application/json']);
  for (const cookie of cookies) list.push(['Set-Cookie', cookie]);
  return { status: statusCode, headers: list };
}

/**
 * Invokes a function in `STREAM` mode and resolves as soon as its prelude has come: JSON, then eight zero bytes.
 * The function is never told that the body was destroyed, just as Lambda never learns of a disconnect.
 */
export function streamedResponse(
  invoke: Invoke,
  event: object,
  signal: AbortSignal,
  deadline: number,
): Promise<GatewayResponse> {
  return new Promise((resolve, reject) => {
    const body = new PassThrough().on('error', () => {});
    const timer = setTimeout(() => body.destroy(new Error('The integration timed out')), deadline - Date.now());
    let head: Buffer | undefined = Buffer.alloc(0);
    let size = 0;

    function onChunk(chunk: Buffer): void {
      size += chunk.length;
      if (size > RESPONSE_LIMIT) body.destroy(new Error('The response exceeds 200 MB'));
      if (body.destroyed) return;
      if (!head) return void body.write(chunk);
      head = Buffer.concat([head, chunk]);
      const end = head.subarray(0, PRELUDE_LIMIT).indexOf(DELIMITER);
      if (end < 0 && head.length < PRELUDE_LIMIT) return;
      try {
        resolve({ ...parsePrelude(head.subarray(0, Math.max(end, 0))), body });
        body.write(head.subarray(end + DELIMITER.length));
        head = undefined;
      } catch (error) {
        reject(error);
        body.destroy();
      }
    }

    invoke(event, { signal, onChunk })
      .then((plainResult) => {
        if (plainResult !== undefined) resolve(refusal(500, 'Internal server error'));
        if (head) throw new Error('The function ended without a prelude');
        body.end();
      })
      .catch((error: Error) => {
        reject(error);
        body.destroy(error);
      })
      .finally(() => clearTimeout(timer));
  });
}
