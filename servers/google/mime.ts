/** A message, or a part of one, as Gmail gives it. */
export interface Part {
  mimeType: string;
  filename?: string;
  headers?: { name: string; value: string }[];
  body?: { data?: string };
  parts?: Part[];
}

export const header = (part: Part, name: string): string | undefined =>
  part.headers?.find((candidate) => candidate.name.toLowerCase() === name)?.value;

export const allParts = (part: Part): Part[] => [part, ...(part.parts ?? []).flatMap(allParts)];

/** The plain text of a message, or its HTML if it has none. */
export function bodyOf(message: Part): { mimeType?: string; text: string } {
  const inline = allParts(message).filter(({ filename, body }) => !filename && body?.data);
  const [part] = ['text/plain', 'text/html'].flatMap((type) => inline.filter(({ mimeType }) => mimeType === type));
  if (!part) return { text: '' };
  const bytes = Buffer.from(part.body?.data ?? '', 'base64url');
  try {
    return { mimeType: part.mimeType, text: new TextDecoder('utf-8', { fatal: true }).decode(bytes) };
  } catch {
    return {
      mimeType: part.mimeType,
      text: decode(bytes, /charset="?([\w-]+)/i.exec(header(part, 'content-type') ?? '')?.[1]),
    };
  }
}

function decode(bytes: Buffer, charset = 'latin1'): string {
  try {
    return new TextDecoder(charset).decode(bytes);
  } catch {
    return bytes.toString('latin1');
  }
}

/** An RFC 5322 message. The addresses must have been validated; the rest is encoded, so no text can become a header. */
export function compose({
  to,
  cc,
  subject,
  text,
}: {
  to: string[];
  cc: string[];
  subject: string;
  text: string;
}): string {
  const base64 = (plain: string): string => Buffer.from(plain).toString('base64');
  // Nine characters of any width fit into the 76 that RFC 2047 allows a line.
  const words = subject.match(/.{1,9}/gsu)?.map((piece) => `=?UTF-8?B?${base64(piece)}?=`) ?? [];
  return [
    `To: ${to.join(',\r\n ')}`,
    ...(cc.length > 0 ? [`Cc: ${cc.join(',\r\n ')}`] : []),
    `Subject: ${words.join('\r\n ')}`,
    'MIME-Version: 1.0',
    'Content-Type: text/plain; charset=UTF-8',
    'Content-Transfer-Encoding: base64',
    '',
    ...(base64(text.replace(/\r?\n/g, '\r\n')).match(/.{1,76}/g) ?? ['']),
  ].join('\r\n');
}
