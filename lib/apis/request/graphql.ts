import { cut } from '../../common/cut.ts';
import { isRecord } from '../../common/is-record.ts';
import { quoted, UserError } from '../../mcp/define/errors.ts';
import type { Api } from '../../providers/api.ts';
import type { Schema, SchemaSource, Served } from '../operation.ts';
import { isIdentifying } from '../reply/fields.ts';
import type { Selection } from '../reply/select.ts';
import { type Flat, fieldOf, fieldsOf, flatten } from '../schema/flatten.ts';
import type { Arguments } from './arguments.ts';

const PAGE_SIZE = 25;
const PAGE_INFO = 'pageInfo { hasNextPage endCursor }';
const MAX_DEFAULT_FIELDS = 40;

/** The document is written here, from names that the schema has, so no argument can add a field or a mutation to it. */
export async function sendGraphql(
  api: Api,
  operation: Served,
  { body }: Arguments,
  select: Selection | undefined,
  schemas: SchemaSource,
): Promise<unknown> {
  const { method, path: field, reply = {}, variables: types = {}, effect } = operation;
  const given = isRecord(body) ? body : {};
  const isPaged = reply.takes === 'first' && given.first === undefined && given.last === undefined;
  const variables = isPaged ? { ...given, first: PAGE_SIZE } : given;
  const names = Object.keys(variables);
  const list = (write: (name: string) => string): string =>
    names.length > 0 ? `(${names.map(write).join(', ')})` : '';
  const inner = select?.size === 1 && !fieldOf(typeOf(reply, schemas), field) ? select.get(field)?.fields : undefined;
  const selection = selectionOf(reply, inner?.size ? inner : select, schemas, 2);
  const document = `${method.toLowerCase()}${list((name) => `$${name}: ${types[name]}`)} { ${field}${list((name) => `${name}: $${name}`)}${selection} }`;
  const plain = JSON.parse(
    JSON.stringify(variables, (_, value) => (typeof value === 'bigint' ? String(value) : value)),
  );
  const data = await api.graphql<Record<string, unknown> | null>(document, plain, { idempotent: effect === 'read' });
  return data?.[field] ?? null;
}

function typeOf(schema: Schema, schemas: SchemaSource): Flat {
  return schema.items ? typeOf(schema.items, schemas) : flatten(schema, schemas);
}

const isConnection = (type: Flat): boolean => Boolean(fieldOf(type, 'pageInfo'));

/** ` { … }`, or nothing for a scalar. `detail` is 2 for an object and its neighbours, 1 for less, 0 for its name. */
function selectionOf(schema: Schema, select: Selection | undefined, schemas: SchemaSource, detail: number): string {
  const type = typeOf(schema, schemas);
  if (!type.title) {
    if (select?.size)
      throw new UserError(`select asks for ${quoted([...select.keys()].join())} of a value that has no fields`);
    return '';
  }
  const parts = select?.size ? chosenFields(type, select, schemas) : usualFields(type, schemas, detail);
  return ` { ${parts.join(' ') || '__typename'} }`;
}

function chosenFields(type: Flat, select: Selection, schemas: SchemaSource): string[] {
  const hasNodes =
    isConnection(type) && fieldOf(type, 'nodes') && ![...select.keys()].some((name) => fieldOf(type, name));
  const wanted: Selection = hasNodes ? new Map([['nodes', { fields: select }]]) : select;
  const parts = [...wanted].flatMap(([name, { fields, parameters }]) => {
    const write = (field: Schema): string => {
      const page = field.takes === 'first' ? `(first: ${PAGE_SIZE})` : '';
      return name + (parameters ?? page) + selectionOf(field, fields, schemas, 1);
    };
    const own = name === '__typename' ? {} : fieldOf(type, name);
    if (own) return [write(own)];
    const subtypes = (type.subtypes ?? []).map((subtype) => flatten(subtype, schemas));
    const named = subtypes.find(({ title }) => title === name);
    if (named || name === type.title) return [`... on ${name}${selectionOf({ ref: name }, fields, schemas, 1)}`];
    const owners = subtypes.filter((subtype) => fieldOf(subtype, name));
    if (owners.length > 0) return owners.map((one) => `... on ${one.title} { ${write(fieldOf(one, name) as Schema)} }`);
    const known = cut(Object.keys(type.properties ?? {}).join(', '), 1500);
    throw new UserError(
      `select names ${quoted(name)}, which ${type.title} does not have, so nothing was sent. It has: ${known}`,
    );
  });
  return isConnection(type) && !wanted.has('pageInfo') ? [...parts, PAGE_INFO] : parts;
}

function usualFields(type: Flat, schemas: SchemaSource, detail: number): string[] {
  // Those that are never null come first, and are the likeliest to matter.
  const free = fieldsOf(type, schemas, 'reply')
    .filter(({ schema }) => !schema.takes && !schema.deprecated)
    .map(({ name, schema }): [string, Schema] => [name, schema]);
  const write = ([name, field]: [string, Schema], inner: number): string =>
    name + selectionOf(field, undefined, schemas, inner);
  if (isConnection(type) && detail > 0) {
    const items = free.find(([name]) => name === 'nodes') ?? free.find(([name]) => name === 'edges');
    return [...(items ? [write(items, items[0] === 'nodes' ? 1 : 2)] : []), PAGE_INFO];
  }
  const scalars = free.filter(([, field]) => !typeOf(field, schemas).title).map(([name]) => name);
  const names = scalars.filter((name) => isIdentifying(name) || name === 'url');
  const kind = type.subtypes ? ['__typename'] : [];
  if (detail === 0) return [...kind, ...names.filter((name) => !/.Id$/.test(name))];
  const own = [...new Set([...names, ...scalars])].slice(0, MAX_DEFAULT_FIELDS);
  // What has no id only wraps something else, as a mutation's payload does.
  const isWrapper = !scalars.includes('id');
  const objects = free.filter(([, field]) => !field.items && typeOf(field, schemas).title).slice(0, 12);
  const variants = free.length > 0 ? [] : (type.subtypes ?? []).slice(0, 20);
  return [
    ...kind,
    ...own,
    ...(detail > 1 ? objects.map((entry) => write(entry, isWrapper ? 1 : 0)) : []),
    ...variants.flatMap(({ ref }) => (fieldOf(flatten({ ref }, schemas), 'id') ? [`... on ${ref} { id }`] : [])),
  ];
}
