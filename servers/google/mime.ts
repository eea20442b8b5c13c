import { type Api, UserError } from 'mcp-drawbridge';
import { decodeText, htmlToText } from 'mcp-drawbridge/reading';

export const MAILBOX = '/gmail/v1/users/me';
const MAX_BYTES = 16 * 1024 * 1024;
/** Room for that in base64. */
const MAX_REPLY_BYTES = 22 * 1024 * 1024;

/** A message, or a part of one, as Gmail gives it. */
export interface Part {
  mimeType: string;
  filename?: string;
  headers?: { name: string; value: string }[];
  body?: { data?: string; attachmentId?: string; size?: number };
  parts?: Part[];
}

export interface Message {
  id: string;
  threadId: string;
  snippet?: string;
  labelIds?: string[];
  payload: Part;
}

export const header = (part: Part, name: string): string | undefined =>
  part.headers?.find((candidate) => candidate.name.toLowerCase() === name)?.value;

export const charsetOf = (part: Part): string | undefined =>
  /charset="?([\w-]+)/i.exec(header(part, 'content-type') ?? '')?.[1];

export const attachmentsOf = (part: Part): Part[] => [
  ...(part.filename ? [part] : []),
  ...(part.parts ?? []).flatMap(attachmentsOf),
];

/** Gmail keeps a large part apart from its message, even if that part is the text. */
export async function bytesOf(api: Api, { id }: Message, { body, filename }: Part): Promise<Uint8Array> {
  if (body?.size && body.size > MAX_BYTES) {
    const name = filename || `The text of message ${id}`;
    throw new UserError(`${name} has ${body.size} bytes, and the most that can be read is 16 MiB.`);
  }
  const params = { id, attachment: body?.attachmentId };
  const isApart = params.attachment && !body?.data;
  const held = isApart
    ? await api.get<Part['body']>(`${MAILBOX}/messages/{id}/attachments/{attachment}`, {
        params,
        maxBytes: MAX_REPLY_BYTES,
      })
    : body;
  return Buffer.from(held?.data ?? '', 'base64url');
}

/** Some programs send the text in several parts, around their attachments. */
export async function textOf(api: Api, message: Message, part = message.payload): Promise<string> {
  const inline = (part.parts ?? []).filter(({ filename }) => !filename);
  const type = part.mimeType.toLowerCase();
  if (type === 'multipart/alternative') {
    const isPlain = ({ mimeType }: Part): number => Number(mimeType === 'text/plain');
    for (const version of inline.toSorted((a, b) => isPlain(b) - isPlain(a))) {
      const text = await textOf(api, message, version);
      if (text.trim()) return text;
    }
    return '';
  }
  if (part.filename || !/^text\/(plain|html)$/.test(type)) {
    return (await Promise.all(inline.map((piece) => textOf(api, message, piece)))).filter(Boolean).join('\n\n');
  }
  const bytes = await bytesOf(api, message, part);
  const text = decodeText(bytes, charsetOf(part)) ?? Buffer.from(bytes).toString().replaceAll('\0', '');
  return type === 'text/html' ? htmlToText(text) : text;
}
