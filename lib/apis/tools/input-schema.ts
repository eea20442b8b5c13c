import { cut } from '../../common/cut.ts';
import type { JsonSchema } from '../../mcp/define/schema.ts';
import { BOUNDS, LENGTHS, type Schema, type SchemaSource, type Served } from '../operation.ts';
import { argumentSchemas } from '../request/arguments.ts';
import { type Flat, fieldsOf, flatten, typesOf, variantsOf } from '../schema/flatten.ts';

const MAX_LENGTH = 8000;
const MAX_PARTS = 2000;
const MAX_VALUES = 100;
/** Levels of objects, and characters of each description. */
const DETAILS = [
  [8, 400],
  [5, 200],
  [3, 120],
  [2, 80],
  [1, 80],
  [1, 0],
] as const;

const STRING = { type: 'string' };
const FILE: JsonSchema = {
  type: 'object',
  properties: { text: STRING, base64: STRING, filename: STRING, contentType: STRING },
};

/** The input of an operation's own tool. It has no references, so what is too deep to list is an open object. */
export function inputSchemaOf(operation: Served, schemas: SchemaSource): JsonSchema {
  let input: JsonSchema = {};
  for (const [depth, words] of DETAILS) {
    const parts = argumentSchemas(operation).map(
      ([name, schema]) => [name, inline(schema, schemas, depth, words)] as const,
    );
    const isRequired = (name: string, { required }: JsonSchema): unknown =>
      name === 'body' ? operation.body?.required : required;
    const required = parts.filter(([name, schema]) => isRequired(name, schema)).map(([name]) => name);
    const hasReply = operation.effect === 'read' || operation.variables;
    const select: JsonSchema['properties'] = hasReply
      ? { select: { type: 'string', description: 'Fields to return: "id,a.b"' } }
      : {};
    input = {
      type: 'object',
      properties: { ...Object.fromEntries(parts), ...select },
      ...(required.length > 0 && { required }),
    };
    if (JSON.stringify(input).length <= MAX_LENGTH) break;
  }
  return input;
}

function inline(root: Schema, schemas: SchemaSource, depth: number, words: number): JsonSchema {
  let parts = 0;

  function write(flat: Flat, levels: number, above: string[]): JsonSchema {
    const { description = '' } = flat;
    const said = words && description ? { description: cut(description, words) } : {};
    if (++parts > MAX_PARTS) return said;
    const shapes =
      flat.choices.length > 0
        ? variantsOf(flat, schemas).map((variant) => write(variant, levels, above))
        : typesOf(flat).map((type) => (type === 'file' ? FILE : { type, ...keywords(flat, type, levels, above) }));
    const untyped = flat.enum && shapes.length === 0 ? [{ enum: flat.enum }] : [];
    const known = [...shapes, ...untyped];
    const all = [
      ...new Map(
        [...known, ...(flat.nullable && known.length > 0 ? [{ type: 'null' }] : [])].map((one) => [
          JSON.stringify(one),
          one,
        ]),
      ).values(),
    ];
    return { ...(all.length > 1 ? { anyOf: all } : all[0]), ...said };
  }

  function keywords(flat: Flat, type: string, levels: number, above: string[]): JsonSchema {
    const isCycle = flat.refs.some((ref) => above.includes(ref));
    const inner = (schema: Schema, below: number): JsonSchema =>
      write(flatten(schema, schemas), below, [...above, ...flat.refs.slice(0, 1)]);
    if (type === 'array') return { items: flat.items && !isCycle ? inner(flat.items, levels) : {} };
    if (type !== 'object') {
      const values = flat.enum?.filter((value) => value !== null);
      const facts = [...BOUNDS, ...LENGTHS.slice(0, 2), 'format', 'default'] as const;
      const known = facts.filter((fact) => flat[fact] !== undefined).map((fact) => [fact, flat[fact]]);
      return {
        ...Object.fromEntries(known),
        ...(values?.length && values.length <= MAX_VALUES ? { enum: values } : {}),
      };
    }
    if (levels <= 0 || isCycle) return {};
    const fields = fieldsOf(flat, schemas, 'request');
    const required = fields.filter(({ isRequired }) => isRequired).map(({ name }) => name);
    const ofSubtypes = (flat.subtypes ?? [])
      .slice(0, 20)
      .flatMap((one) => fieldsOf(flatten(one, schemas), schemas, 'request'));
    const all = [...fields, ...ofSubtypes.filter(({ name }) => !fields.some((own) => own.name === name))];
    return {
      ...(all.length > 0 && {
        properties: Object.fromEntries(all.map(({ name, schema }) => [name, inner(schema, levels - 1)])),
      }),
      ...(required.length > 0 && { required }),
      ...(flat.others && { additionalProperties: inner(flat.others, levels - 1) }),
    };
  }

  return write(flatten(root, schemas), depth, []);
}
