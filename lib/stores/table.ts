export type Value = string | number | boolean | null | undefined | Value[] | { [name: string]: Value };

export interface Key {
  pk: string;
  sk: string;
}

/** A field whose value is `undefined` is not stored. */
export type Row = Key & Record<string, Value>;

export type Test = { is: string | number | boolean } | { below: number } | { above: number } | 'present' | 'absent';

/** Holds when every field passes its test in at least one alternative. A missing row has no fields. */
export type Condition = Record<string, Test>[];

export interface Change {
  /** Setting a field to `undefined` removes it. */
  set?: Record<string, Value>;
  setIfAbsent?: Record<string, Value>;
  add?: Record<string, number>;
}

export interface Page<T> {
  items: T[];
  /** Present while there may be more, even after an empty page. */
  cursor?: string;
}

export interface Paging {
  cursor?: string;
  limit?: number;
}

/**
 * The few operations that the stores need from a database. Each is atomic for one row and may be applied twice, as
 * happens when a reply is lost and the request is resent. Failures are thrown as `StoreUnavailableError`.
 */
export interface Table {
  /** Consistent, in one round trip, in the order of `keys`. */
  get(keys: Key[]): Promise<(Row | undefined)[]>;
  /** Gives false when the condition does not hold. */
  put(row: Row, condition?: Condition): Promise<boolean>;
  /** Creates the row if need be. Gives the new row, or nothing when the condition does not hold. */
  update(key: Key, change: Change, condition?: Condition): Promise<Row | undefined>;
  /** Gives false when the condition does not hold. */
  delete(key: Key, condition?: Condition): Promise<boolean>;
  /** Consistent, ordered by `sk`. `after` skips every `sk` up to and including it. */
  query(pk: string, options?: Paging & { prefix?: string; after?: string }): Promise<Page<Row>>;
  /** The keys of rows with this `dueShard` whose `dueAt` has come, earliest first. May lag behind writes. */
  due(shard: number, until: number, paging?: Paging): Promise<Page<Key & { dueAt: number }>>;
  /** Every row. For operators' commands only. */
  scan(paging?: Paging): Promise<Page<Row>>;
}

/** Names that the stack and the DynamoDB implementation must agree on. */
export const TABLE_SCHEMA = {
  partitionKey: 'pk',
  sortKey: 'sk',
  timeToLive: 'ttl',
  /** Sparse and keys-only; both of its keys are numbers. */
  dueIndex: { name: 'due', partitionKey: 'dueShard', sortKey: 'dueAt' },
} as const;

export async function* allItems<T>(read: (paging: Paging) => Promise<Page<T>>): AsyncGenerator<T> {
  let cursor: string | undefined;
  do {
    const page = await read({ cursor });
    yield* page.items;
    cursor = page.cursor;
  } while (cursor);
}
