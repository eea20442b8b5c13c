import { cut } from '../../common/cut.ts';
import { isRecord } from '../../common/is-record.ts';
import { warnOnce } from '../../common/warn.ts';
import { ApiRequestError } from '../api-errors.ts';
import type { Channel } from './call.ts';
import type { PaginateOptions, RequestOptions } from './types.ts';

const OPTIONS: Record<keyof PaginateOptions, true> = {
  ...{ query: true, params: true, server: true, headers: true, body: true, responseType: true, idempotent: true },
  ...{ maxBytes: true, timeoutMs: true, limit: true, maxPages: true, items: true, paging: true, method: true },
};

const isPlain = (value: unknown): value is object =>
  isRecord(value) && [Object.prototype, null].includes(Object.getPrototypeOf(value));

/** Warns of options that would be dropped in silence. They are no error, as a working program may pass spare ones. */
export function warnOfSlips(channel: Channel, path: string, options: RequestOptions): void {
  const { warn = warnOnce } = channel;
  const { headers, query, params } = options;
  const unknown = Object.keys(options).filter((name) => !Object.hasOwn(OPTIONS, name));
  if (unknown.length > 0) {
    warn(`ctx.api: the options ${listed(unknown)} are unknown, and ignored. Values to send go in "query" or "body"`);
  }
  if (Symbol.iterator in Object(headers)) warn('ctx.api: "headers" must be a plain object, or they are not sent');
  if (query && Symbol.iterator in Object(query) && !(query instanceof URLSearchParams)) {
    warn('ctx.api: "query" must be a plain object or URLSearchParams, or it is not sent as meant');
  }
  warnOfSpareParams(channel, path, params);
}

const listed = (names: string[]): string => cut(JSON.stringify(names).slice(1, -1), 200);

/** In axios, `params` is the query. Some spare ones are no slip: a tool may pass its whole input. */
function warnOfSpareParams(
  { provider, warn = warnOnce }: Channel,
  path: string,
  params: RequestOptions['params'],
): void {
  if (!params) return;
  const template = `${provider.apiBaseUrl} ${path}`;
  const names = Object.keys(params).filter((name) => params[name] !== undefined);
  if (names.length === 0 || names.some((name) => template.includes(`{${name}}`) || template.includes(`{+${name}}`)))
    return;
  // Not the path, which may hold a user's data.
  warn(
    `ctx.api: the params ${listed(names)} fill no {placeholder} in the path, so they are not sent. Did you mean "query"?`,
  );
}

/** A promise would be sent as `{}`, as `[object Promise]` or not at all, and a write would then store that. */
export function assertAwaited(options: RequestOptions): void {
  for (const part of ['params', 'query', 'headers', 'body'] as const) {
    const values = new Set<unknown>([options[part]]);
    // The set grows while this runs.
    for (const value of values) {
      if (!Array.isArray(value) && !isPlain(value)) continue;
      for (const inner of Object.values(value)) if (typeof inner === 'object' || part === 'headers') values.add(inner);
    }
    const promises = [...values].filter((value) => value instanceof Promise);
    // Nobody else will wait for them, and a rejection that nobody handles ends the process.
    for (const promise of promises) promise.catch(() => {});
    const isInText =
      part === 'headers' &&
      [...values].some((value) => typeof value === 'string' && value.includes('[object Promise]'));
    if (promises.length > 0 || isInText) {
      throw new ApiRequestError(`ctx.api was given a promise in "${part}". Put await before it.`);
    }
  }
}
