import { isUtf8 } from 'node:buffer';
import { cut } from '../../common/cut.ts';
import { isRecord } from '../../common/is-record.ts';
import { type ToolResult, tool } from '../../mcp/define/results.ts';
import { nextLink } from '../../providers/api/paging.ts';
import type { Reply } from '../../providers/types.ts';
import type { Served } from '../operation.ts';
import { type Selection, select } from './select.ts';
import { shorten } from './shorten.ts';

const MAX_MEDIA_BYTES = 1024 * 1024;
/** For the advice, and the keys around it. */
const NOTE_LENGTH = 200;

/**
 * The reply's body as it came, if it fits. What we add goes under keys that begin with `_`, beside an object's own
 * fields, or beside `items` or `text` for a list or a text.
 */
export function resultOf(
  operation: Served,
  reply: Reply,
  selection: Selection | undefined,
  budget: number,
): ToolResult {
  const { status, headers } = reply;
  const body = reply.body instanceof Uint8Array && isText(reply.body) ? Buffer.from(reply.body).toString() : reply.body;
  if (body instanceof Uint8Array) return binaryResult(body, headers.get('content-type') ?? '', budget);
  if (body === undefined || body === '') {
    const shown =
      operation.method === 'HEAD' ? ['content-type', 'content-length', 'last-modified', 'etag'] : ['location'];
    const most = Math.floor((budget - NOTE_LENGTH) / shown.length);
    const given = [...headers].filter(([name]) => shown.includes(name));
    return tool.json({ status, ...Object.fromEntries(given.map(([name, value]) => [name, cut(value, most)])) });
  }
  const chosen = selection ? select(body, selection) : body;
  const value = chosen ?? body;
  const notes = {
    _nextPage: nextPageOf(operation, headers),
    _note: selection && chosen === undefined ? 'select matched nothing, so this is the whole reply' : undefined,
  };
  const isBare = !notes._nextPage && !notes._note;
  const whole = isBare && typeof value === 'string' ? value : jsonOf(isBare ? value : beside(value, notes));
  if (whole !== undefined && whole.length <= budget) return tool.text(whole);

  const { value: kept, leftOut } = shorten(value, budget - NOTE_LENGTH - JSON.stringify(notes).length);
  const advice =
    operation.effect === 'read'
      ? 'For those, call again with select, or ask for fewer items.'
      : 'The change was made: do not repeat it to see more.';
  return tool.json(beside(kept, { ...notes, _shortened: `Left out: ${leftOut.join('; ')}. ${advice}` }));
}

const isText = (bytes: Uint8Array): boolean =>
  isUtf8(bytes) && !bytes.subarray(0, 4096).some((byte) => byte < 9 || (byte > 13 && byte < 27));

const beside = (value: unknown, notes: object): object => ({
  ...(isRecord(value) ? value : Array.isArray(value) ? { items: value } : { text: value }),
  ...notes,
});

/** Gives nothing for what is nested too deep to write. */
function jsonOf(value: unknown): string | undefined {
  try {
    return JSON.stringify(value);
  } catch {
    return undefined;
  }
}

/** A model sees no headers, so a next page that only they name is given as arguments. */
function nextPageOf({ parameters }: Served, headers: Headers): object | undefined {
  const link = nextLink(headers.get('link') ?? '');
  const named = [...headers].filter(([name, value]) => value && /next|continuation|cursor/.test(name));
  const query = [...new URLSearchParams(link?.replace(/^[^?]*/, ''))].filter(([key]) =>
    parameters.some((one) => one.in === 'query' && one.name === key && !one.schema.items),
  );
  const next = query.length > 0 ? { query: Object.fromEntries(query) } : link ? { link } : Object.fromEntries(named);
  return Object.keys(next).length > 0 ? next : undefined;
}

function binaryResult(bytes: Uint8Array, contentType: string, budget: number): ToolResult {
  const [mimeType = '', kind] = /^(image|audio)\/[\w.+-]+/.exec(contentType) ?? [];
  if (kind && bytes.length <= MAX_MEDIA_BYTES) return tool.media(kind as 'image' | 'audio', bytes, mimeType);
  const facts = { contentType: contentType.slice(0, 100), bytes: bytes.length };
  if ((bytes.length * 4) / 3 + NOTE_LENGTH <= budget)
    return tool.json({ ...facts, base64: Buffer.from(bytes).toString('base64') });
  return tool.json({ ...facts, _shortened: 'Left out: the content, which is not text and is too large to show.' });
}
