import { isRecord } from '../../common/is-record.ts';
import { parseExactJson, parseJson } from '../../common/json-text.ts';
import { wellFormedJson } from '../../common/well-formed.ts';
import { ApiRequestError } from '../api-errors.ts';
import type { ApiSettings, RequestOptions } from './types.ts';

const FORM = 'application/x-www-form-urlencoded';

export type WireBody = string | Uint8Array | ArrayBuffer | Blob | FormData | undefined;

/** A query repeats the key of a list of plain values. A form numbers it, as the APIs that take nested forms expect. */
export function toPairs(values: object, lists: 'repeat' | 'number'): URLSearchParams {
  if (values instanceof URLSearchParams) return values;
  const pairs = new URLSearchParams();
  const add = (key: string, value: unknown): void => {
    if (value === undefined || value === null) return;
    if (value instanceof Date) pairs.append(key, value.toISOString());
    else if (typeof value !== 'object') pairs.append(key, String(value));
    else if (Array.isArray(value) && lists === 'repeat' && !value.some(isRecord))
      for (const item of value) add(key, item);
    else for (const [name, item] of Object.entries(value)) add(`${key}[${name}]`, item);
  };
  for (const [key, value] of Object.entries(values)) add(key, value);
  return pairs;
}

/** Sets the content type too, unless the caller has. */
export function encodeBody(body: unknown, headers: Headers, format: 'form' | 'json'): WireBody {
  const named = headers.get('content-type');
  const as = (type: string, encoded: WireBody): WireBody => {
    headers.set('content-type', named ?? type);
    return encoded;
  };
  if (body === undefined) return undefined;
  if (body instanceof FormData) {
    // Only fetch knows the boundary.
    headers.delete('content-type');
    return body;
  }
  if (typeof body === 'string') return as('text/plain; charset=utf-8', body);
  if (body instanceof Blob) return as(body.type || 'application/octet-stream', body);
  if (body instanceof ArrayBuffer) return as('application/octet-stream', body);
  if (ArrayBuffer.isView(body)) {
    return as('application/octet-stream', new Uint8Array(body.buffer, body.byteOffset, body.byteLength));
  }
  if (body instanceof ReadableStream) throw new ApiRequestError('A stream cannot be sent twice. Pass its bytes.');
  const wantsForm = body instanceof URLSearchParams || (named ? named.startsWith(FORM) : format === 'form');
  if (wantsForm && isRecord(body)) return as(FORM, toPairs(body, 'number').toString());
  return as('application/json', wellFormedJson(JSON.stringify(body)));
}

/** A header is ASCII. JSON, as in `Dropbox-API-Arg`, means the same when escaped; other text has no agreed form. */
export function encodeHeader(value: string): string {
  const beyondAscii = /[\u007f-\uffff]/g;
  if (String(value).search(beyondAscii) < 0) return value;
  if (!/^\s*[[{]/.test(value) || parseJson(value) === undefined) throw new TypeError('Not ASCII');
  return value.replace(beyondAscii, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export const MALFORMED_JSON = Symbol('malformed JSON');

export function decodeBody(
  bytes: Uint8Array,
  contentType: string,
  {
    responseType: wanted,
    exactIntegers = true,
  }: Pick<RequestOptions, 'responseType'> & Pick<ApiSettings, 'exactIntegers'>,
): unknown {
  const parse = exactIntegers ? parseExactJson : parseJson;
  if (wanted === 'bytes') return bytes;
  if (wanted === 'text') return inCharset(bytes, contentType);
  if (bytes.length === 0) return undefined;
  if (wanted === 'json' || /[/+]json\s*(;|$)/i.test(contentType)) {
    const json = inCharset(bytes, contentType);
    if (isBlank(json)) return undefined;
    const parsed = parse(json);
    return parsed === undefined ? MALFORMED_JSON : parsed;
  }
  if (contentType && !/^text\/|[/+](xml|yaml|x-ndjson|javascript)\b|urlencoded|charset=/i.test(contentType))
    return bytes;
  const decoded = inCharset(bytes, contentType);
  if (isBlank(decoded) && !/^text\/plain/i.test(contentType)) return undefined;
  // Many servers label their JSON as plain text, or not at all.
  const mayBeJson = /^(text\/plain|$)/i.test(contentType) && /^\s*[[{]/.test(decoded);
  return (mayBeJson ? parse(decoded) : undefined) ?? decoded;
}

const isBlank = (text: string): boolean => !/\S/.test(text);

function inCharset(bytes: Uint8Array, contentType: string): string {
  try {
    return new TextDecoder(/charset="?([\w-]+)/i.exec(contentType)?.[1]).decode(bytes);
  } catch {
    return new TextDecoder().decode(bytes);
  }
}
