import { savedText } from '../../lib/common/saved-text.ts';

/** A number of bytes, as a limit is stated: `64 KiB`, `32 MiB`. */
export const sizeName = (bytes: number): string => (bytes < 2 ** 20 ? `${bytes / 1024} KiB` : `${bytes / 2 ** 20} MiB`);

/** Stops reading as soon as the stream is too large. `name` is for errors. */
export async function readText(stream: NodeJS.ReadableStream, name: string, maxBytes: number): Promise<string> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of stream) {
    bytes += Buffer.byteLength(chunk);
    if (bytes > maxBytes) throw new Error(`${name} is larger than ${sizeName(maxBytes)}.`);
    chunks.push(typeof chunk === 'string' ? Buffer.from(chunk) : chunk);
  }
  return savedText(Buffer.concat(chunks), name);
}
