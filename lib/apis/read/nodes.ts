import { startOf } from '../../common/cut.ts';
import { isRecord } from '../../common/is-record.ts';

/** An object in a description. Nothing in it is known to have the type that the standard gives it. */
export type Node = Record<string, unknown>;

export const node = (value: unknown): Node => (isRecord(value) ? value : {});
export const list = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
export const entries = (value: unknown): [string, unknown][] => Object.entries(node(value));

/** YAML reads a name such as 2024 as a number. */
export const text = (value: unknown): string | undefined =>
  (typeof value === 'string' && value !== '') || typeof value === 'number' ? String(value) : undefined;

export const texts = (value: unknown): string[] => list(value).flatMap((item) => text(item) ?? []);

export const flag = (value: unknown): true | undefined => value === true || value === 'true' || undefined;

/** Why one operation cannot be served. The others go on. */
export class Unservable extends Error {}

const MARKUP = /<\/?(?:p|a|b|i|br|code|em|strong|span|div|ul|ol|li|h\d|table|tr|td|th|pre|tt)\b[^<>]{0,300}>/gi;

function clipped(whole: string, most: number): string {
  if (whole.length <= most) return whole;
  const cut = startOf(whole, most);
  const space = cut.lastIndexOf(' ');
  return `${space > most / 2 ? cut.slice(0, space) : cut}…`;
}

/** One line, without the markup and link targets that cost a model tokens and tell it nothing. */
export function prose(value: unknown, most: number): string | undefined {
  const plain = text(value)
    ?.slice(0, most * 4)
    .replace(MARKUP, (tag) => (/^<\/?(a|b|i|code|em|strong|span|tt)\b/i.test(tag) ? '' : ' '))
    .replace(/\[([^[\]]{1,200})\]\([^()\s]{1,400}\)/g, '$1')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  return plain ? clipped(plain, most) : undefined;
}

/** The summary and the description, either of which may be missing. */
export function wording(summary: unknown, description: unknown): { summary: string; description?: string } {
  const long = prose(description, 1500);
  const short = prose(summary, 160) ?? clipped(/^.*?[.!?](?= [A-Z]|$)/.exec(long ?? '')?.[0] ?? long ?? '', 160);
  return { summary: short, description: long === short ? undefined : long };
}
