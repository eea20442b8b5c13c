import { cut } from './cut.ts';

const MAX_LENGTH = 1000;
const MAX_CAUSES = 3;

const LIKE_SECRETS = [
  /(?<=\b(?:Bearer|Basic) )\S+/gi,
  // A URL's password, and the values in its query.
  /(?<=:\/\/[^\s/:@]*:)[^\s/@]+(?=@)/g,
  /(?<=[?&][\w.-]+=)[^\s&"']+/g,
  /[\w+~-]{32,}|(?=[\w+~-]*\d)[\w+~-]{20,}/g,
];

/** An error's message and its causes', without what looks like a secret. That is a guess, so this is for development. */
export function maskedMessage(error: unknown): string {
  const messages: string[] = [];
  for (let link = error; link !== undefined && messages.length <= MAX_CAUSES; link = (link as Error | null)?.cause) {
    const message = typeof link === 'string' ? link : (link as Error | null)?.message;
    messages.push(typeof message === 'string' ? message : `a value of type ${typeof link}`);
  }
  // The first cut bounds the work. The second is shorter, and so falls where masking has been done.
  const text = messages.join(', caused by: ').slice(0, 4 * MAX_LENGTH);
  return cut(
    LIKE_SECRETS.reduce((masked, pattern) => masked.replace(pattern, '***'), text),
    MAX_LENGTH,
  );
}
