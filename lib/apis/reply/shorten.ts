import { cut, startOf } from '../../common/cut.ts';
import { isRecord } from '../../common/is-record.ts';
import { isApiLink, isEssential, isId, isIdentifying, isPaging } from './fields.ts';

interface Limits {
  /** Characters of a string. */
  text: number;
  /** Items of a list inside a list's item. */
  inner: number;
  /** Fields that a list's item keeps besides its names. With any limit, what it holds keeps only names. -1: only ids. */
  spare: number;
  /** Items of any other list, and fields of an object. */
  items: number;
}

const ALL = Number.POSITIVE_INFINITY;
const MAX_DEPTH = 100;
/** An id or a cursor is of no use in part. */
const MAX_WHOLE_TEXT = 4000;
const MAX_NOTED = 8;
const TOO_LONG = Symbol('too long');

/** From the least loss to the most. Items go last, since the next page's cursor leads past them all. */
function* attempts(budget: number): Generator<Limits> {
  const whole = { text: ALL, inner: ALL, spare: ALL, items: ALL };
  yield whole;
  for (let text = Math.floor(budget * 0.9); text > 200; text = Math.floor(text * 0.7)) yield { ...whole, text };
  for (const text of [1000, 200]) yield { ...whole, text, inner: 5, spare: 1000 };
  for (const spare of [40, 25, 16, 10, 6, 3, 1, 0, -1]) yield { ...whole, text: 120, inner: 3, spare };
  for (let items = Math.ceil(budget / 4); items > 0; items = Math.floor(items * 0.8)) {
    yield { text: 200, inner: 3, spare: 0, items };
  }
}

/** The most of a value that fits in `budget` characters of JSON, and what was left out. */
export function shorten(body: unknown, budget: number): { value: unknown; leftOut: string[] } {
  for (const limits of attempts(budget)) {
    try {
      return within(body, limits, budget);
    } catch (error) {
      if (error !== TOO_LONG) throw error;
    }
  }
  return { value: {}, leftOut: ['everything'] };
}

function within(body: unknown, limits: Limits, budget: number): { value: unknown; leftOut: string[] } {
  const general = new Set<string>();
  const cuts = new Map<string, string>();
  const dropped = new Set<string>();
  let length = 0;
  const spend = (characters: number): void => {
    length += characters;
    if (length > budget) throw TOO_LONG;
  };

  /** `inItem` counts the objects between a list's item and this value, from 1. */
  function keep(value: unknown, key: string, at: string, inItem: number, depth: number): unknown {
    if (typeof value !== 'object' || value === null || depth > MAX_DEPTH) {
      const kept =
        typeof value === 'object' && value ? cutOff(at) : typeof value === 'string' ? text(value, key, at) : value;
      spend(typeof kept === 'string' && kept.length > budget ? ALL : JSON.stringify(kept ?? null).length);
      return kept;
    }
    spend(2);
    if (Array.isArray(value)) {
      const most = inItem > 0 ? Math.min(limits.inner, limits.items) : limits.items;
      const paging = inItem > 0 ? '' : ' (a next page starts after all of them, so ask for smaller pages)';
      if (value.length > most)
        cuts.set(`${at}[]`, `all but ${most} of the ${value.length} items of ${at || 'the list'}${paging}`);
      return value.slice(0, most).map((item) => {
        spend(1);
        return keep(item, key, `${at}[]`, inItem + 1, depth + 1);
      });
    }
    const all = wanted(Object.entries(value), inItem, at);
    const most = limits.items * 3;
    const fields = all.filter(([name], index) => index < most || isId(name) || (inItem === 0 && isPaging(name)));
    if (fields.length < all.length) cuts.set(`${at}.`, `${all.length - fields.length} fields of ${at || 'the reply'}`);
    return Object.fromEntries(
      fields.map(([name, part]) => {
        spend(JSON.stringify(name).length + 2);
        const below = inItem > 0 && isRecord(part) ? inItem + 1 : inItem;
        return [name, keep(part, name, at ? `${at}.${name}` : name, below, depth + 1)];
      }),
    );
  }

  function cutOff(at: string): string {
    cuts.set(at, `what is nested more than ${MAX_DEPTH} deep`);
    return '…';
  }

  function text(value: string, key: string, at: string): string {
    const isWhole =
      isId(key) || /(_id|Id)$/.test(key) || (!at.includes('[]') && at.split('.').some(isPaging)) || isPaging(key);
    const most = isWhole ? Math.max(limits.text, MAX_WHOLE_TEXT) : limits.text;
    if (value.length <= most) return value;
    cuts.set(at, `the end of ${at || 'the text'}`);
    return `${startOf(value, most)}…[${value.length - most} more characters]`;
  }

  function wanted(fields: [string, unknown][], inItem: number, at: string): [string, unknown][] {
    const telling = fields.filter(([name, value]) => {
      if (inItem === 0 && [name, ...at.split('.')].some(isPaging)) return true;
      const noise = value === null ? 'nulls' : isApiLink(name, value) ? 'API links' : undefined;
      return !noise || !general.add(noise);
    });
    const isName = limits.spare < 0 ? isId : isIdentifying;
    // An object with nothing to name it by, such as an edge around a node, keeps what it has.
    if (inItem === 0 || limits.spare === ALL || !telling.some(([name]) => isName(name))) return telling;
    const others = telling.map(([name]) => name).filter((name) => !isName(name) && name !== 'cursor');
    const ranked = [...others.filter(isEssential), ...others.filter((name) => !isEssential(name))];
    const gone = new Set(ranked.slice(inItem === 1 ? Math.max(limits.spare, 0) : 0));
    for (const name of gone) dropped.add(`${at}.${name}`.replace(/^\[\]\./, ''));
    return telling.filter(([name]) => !gone.has(name));
  }

  const value = keep(body, '', '', 0, 0);
  const some = (all: string[]): string[] =>
    all
      .slice(0, MAX_NOTED)
      .map((one) => cut(one, 160))
      .concat(all.length > MAX_NOTED ? `${all.length - MAX_NOTED} more` : []);
  const fields = dropped.size > 0 ? [`the fields ${some([...dropped]).join(', ')}`] : [];
  const leftOut = [...some([...cuts.values()]), ...fields, ...general];
  spend(JSON.stringify(leftOut).length);
  return { value, leftOut };
}
