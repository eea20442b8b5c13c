import { isUtf8 } from 'node:buffer';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** By its byte-order mark, or else by the zero byte that UTF-16 gives a first character in ASCII. */
function encodingOf([first, second]: Uint8Array): Encoding {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

/** The text of a file as editors and shells save it: UTF-8 or UTF-16, with or without a mark. `name` is for errors. */
export function savedText(bytes: Uint8Array, name: string): string {
  const encoding = encodingOf(bytes);
  if (encoding === 'utf-8' && !isUtf8(bytes)) throw new Error(`${name} is not UTF-8 or UTF-16 text. Save it as UTF-8.`);
  const text = new TextDecoder(encoding).decode(bytes);
  // PowerShell's `>>` appends UTF-16 to a UTF-8 file, which leaves zero bytes.
  if (text.includes('\0') || (encoding !== 'utf-8' && text.includes('\uFFFD'))) {
    throw new Error(`${name} mixes text encodings, is cut short, or is not text. Save it as UTF-8.`);
  }
  return text;
}

const INVISIBLE = '[\\u200B-\\u200D\\u2060\\uFEFF]';
/** A letter, mark or emoji beyond ASCII. */
const SCRIPT = '[^\\p{ASCII}\\p{Z}\\p{P}\\p{C}]';
const SPELLING = `(?<=${SCRIPT})[\\u200B-\\u200D\\u2060]+|(?<=\\p{L})[\\u200C\\u200D](?=\\p{L})`;

/** Drops what comes along unseen when text is copied from a web page, but not what spells a word or joins emoji. */
export const withoutInvisibles = (text: string): string =>
  text.replace(new RegExp(`(${SPELLING})|${INVISIBLE}`, 'gu'), '$1');
