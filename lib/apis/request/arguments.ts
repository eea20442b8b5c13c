import { cut } from '../../common/cut.ts';
import { isRecord } from '../../common/is-record.ts';
import { parseExactJson } from '../../common/json-text.ts';
import { UserError } from '../../mcp/define/errors.ts';
import { type Body, isGraphql, type Operation, type Parameter, type Schema, type SchemaSource } from '../operation.ts';
import { conform } from '../schema/conform.ts';
import { toFile } from '../schema/file.ts';
import { fieldOf, flatten } from '../schema/flatten.ts';
import { notationOf } from '../schema/notation.ts';

export const GROUPS = ['path', 'query', 'header'] as const;

export type Group = (typeof GROUPS)[number];
export type Given = Partial<Record<Group | 'body', unknown>>;

export interface Arguments extends Record<Group, Record<string, unknown>> {
  body?: unknown;
  /** How the body is sent. */
  as?: Body;
}

const MAX_PROBLEMS = 10;
const MAX_SHAPE_LENGTH = 2500;

const membersOf = ({ parameters }: Operation, group: Group): Parameter[] =>
  parameters.filter((one) => (one.in === 'cookie' ? 'header' : one.in) === group);

/** A required header with one possible or usual value, such as a version, is filled in. */
const usualValue = ({ in: place, required, schema }: Parameter): unknown =>
  place === 'header' && required
    ? (schema.default ?? (schema.enum?.length === 1 ? schema.enum[0] : undefined))
    : undefined;

function schemaOfGroup(operation: Operation, group: Group): Schema {
  const members = membersOf(operation, group);
  const required = members.filter((one) => one.required && usualValue(one) === undefined).map(({ name }) => name);
  return {
    types: ['object'],
    properties: Object.fromEntries(members.map(({ name, schema }) => [name, schema])),
    required: required.length > 0 ? required : undefined,
    others: false,
  };
}

/** The schema of each argument that the operation has. */
export function argumentSchemas(operation: Operation): [name: Group | 'body', Schema][] {
  const { body, upload } = operation;
  const groups = GROUPS.filter((group) => membersOf(operation, group).length > 0);
  const whole = (upload ?? body)?.schema;
  return [
    ...groups.map((group): [Group, Schema] => [group, schemaOfGroup(operation, group)]),
    ...(whole ? [['body', whole] as ['body', Schema]] : []),
  ];
}

const parsed = (value: unknown): unknown => (typeof value === 'string' ? (parseExactJson(value) ?? value) : value);
const isNothing = (value: unknown): boolean =>
  value === undefined || value === null || value === '' || (isRecord(value) && Object.keys(value).length === 0);

/** Throws, with the shape that was expected, unless the arguments fit the operation. */
export function checkArguments(operation: Operation, typed: Given, schemas: SchemaSource): Arguments {
  // GraphQL has one kind of argument, so it does not matter where they were put.
  const given =
    isGraphql(operation) && isNothing(typed.body) ? { ...typed, body: typed.query, query: undefined } : typed;
  const problems: string[] = [];
  const checked: Arguments = { path: {}, query: {}, header: {} };
  for (const group of GROUPS) {
    const values = valuesOf(operation, group, isNothing(given[group]) ? {} : parsed(given[group]));
    const result = conform(values, schemaOfGroup(operation, group), group, schemas, { isInUrl: true });
    problems.push(...result.problems);
    checked[group] = result.value as Record<string, unknown>;
  }
  const { body, upload, takesNull } = operation;
  checked.as = upload && isUpload(operation, parsed(given.body), schemas) ? upload : body;
  if (!checked.as) {
    if (!isNothing(parsed(given.body))) problems.push('this operation takes no body');
  } else if ((given.body ?? undefined) !== undefined || checked.as.required) {
    const result = conform(given.body ?? {}, checked.as.schema, 'body', schemas, { takesNull });
    const isMissing = (given.body ?? undefined) === undefined && result.problems[0]?.startsWith('body must');
    problems.push(...(isMissing ? ['body is required'] : result.problems));
    checked.body = result.value;
  }
  if (problems.length > 0) throw invalid(operation, problems, schemas);
  return checked;
}

/** A field that the usual body has too must be written as a file. */
function isUpload({ body, upload }: Operation, given: unknown, schemas: SchemaSource): boolean {
  if (!isRecord(given)) return false;
  const usual = flatten(body?.schema ?? {}, schemas);
  const isFile = (value: unknown): boolean => isRecord(value) && toFile(value) !== undefined;
  const fields = upload?.fields.filter((name) => given[name] !== undefined) ?? [];
  return fields.some((name) => !fieldOf(usual, name) || [given[name]].flat().some(isFile));
}

/** Null is no value, and a header's name has no case. */
function valuesOf(operation: Operation, group: Group, given: unknown): unknown {
  if (!isRecord(given)) return given;
  const members = membersOf(operation, group);
  const spelt = (key: string): string =>
    (group === 'header' && members.find(({ name }) => name.toLowerCase() === key.toLowerCase())?.name) || key;
  const pairs = [
    ...members.map((one) => [one.name, usualValue(one)]),
    ...Object.entries(given).map(([key, value]) => [spelt(key), value]),
  ];
  return Object.fromEntries(pairs.filter(([, value]) => value !== undefined && value !== null));
}

function invalid(operation: Operation, problems: string[], schemas: SchemaSource): UserError {
  const shapes = [3, 2, 1].map((depth) =>
    argumentSchemas(operation)
      .map(([name, schema]) => `${name}: ${notationOf(schema, schemas, { side: 'request', depth, values: 6 })}`)
      .join(', '),
  );
  const shape = shapes.find((one) => one.length <= MAX_SHAPE_LENGTH) ?? cut(shapes[2] as string, MAX_SHAPE_LENGTH);
  const more = problems.length > MAX_PROBLEMS ? '; and more' : '';
  return new UserError(
    `Invalid arguments for ${operation.id}, so nothing was sent: ${problems.slice(0, MAX_PROBLEMS).join('; ')}${more}.\nExpected {${shape}}`,
  );
}
