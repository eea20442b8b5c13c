import { cut, firstOf } from '../../common/cut.ts';
import { quoted, UserError } from '../../mcp/define/errors.ts';
import type { Catalogue } from '../catalogue/catalogue.ts';
import { BOUNDS, LENGTHS, type Schema, type SchemaSource, type Served } from '../operation.ts';
import { argumentSchemas } from '../request/arguments.ts';
import { exampleOf } from '../schema/example.ts';
import { type Flat, fieldOf, fieldsOf, flatten, typesOf, variantsOf } from '../schema/flatten.ts';
import { notationOf, type View } from '../schema/notation.ts';

interface Detail extends Omit<View, 'side'> {
  /** Characters of each field's description. */
  words: number;
  /** Fields of an object, and characters of a type. */
  fields?: number;
  length?: number;
}

const MAX_LENGTH = 8000;
const MAX_REPLY_LENGTH = 1500;
const DETAILS: Detail[] = [
  { depth: 4, words: 400, values: 200 },
  { depth: 2, words: 300, values: 40 },
  { depth: 1, words: 160, values: 20 },
  { depth: 0, words: 120, values: 12 },
  { depth: 0, words: 50, values: 6 },
  { depth: 0, words: 0, values: 4, length: 200 },
  ...[200, 100, 50, 20, 5].map((fields) => ({ depth: 0, words: 0, values: 3, length: 100, fields })),
];

/** An operation, or one `part` of it, in as much detail as fits. */
export function describe({ outline, schemas }: Catalogue, operation: Served, part?: string): object {
  const { id, method, path, summary, description, effect, deprecated, scopes, reply } = operation;
  const groups = argumentSchemas(operation);
  if (part?.trim()) {
    const schema = partOf({ properties: { ...Object.fromEntries(groups), ...(reply && { reply }) } }, part, schemas);
    const side = part.trim().startsWith('reply') ? 'reply' : 'request';
    return fitted((detail) => ({ id, part, type: listing(schema, schemas, side, detail) }));
  }
  const replies = reply
    ? [3, 2, 1].map((depth) => notationOf(reply, schemas, { side: 'reply', depth, values: 5 }))
    : [];
  const facts = { id, method, path, tool: `${outline.prefix}${effect}_api`, summary, description, deprecated, scopes };
  const ending = {
    example: exampleOf(operation, schemas),
    reply: replies.find((one) => one.length <= MAX_REPLY_LENGTH) ?? (replies[2] && cut(replies[2], MAX_REPLY_LENGTH)),
  };
  return fitted((detail) => ({
    ...facts,
    arguments: Object.fromEntries(groups.map(([name, schema]) => [name, listing(schema, schemas, 'request', detail)])),
    ...ending,
  }));
}

function fitted(write: (detail: Detail) => object): object {
  let written = {};
  for (const detail of DETAILS) {
    written = write(detail);
    if (JSON.stringify(written).length <= MAX_LENGTH - 100) break;
  }
  const isPartial = JSON.stringify(written).includes('…');
  return isPartial
    ? { ...written, hint: 'For what … hides, give its place as part, such as "body.name" or "reply"' }
    : written;
}

/** An object as a line for each field, and anything else as one line. */
function listing(schema: Schema, schemas: SchemaSource, side: View['side'], detail: Detail): unknown {
  const { words, fields: most = Number.POSITIVE_INFINITY, length = 3000 } = detail;
  const line = (one: Schema | Flat, depth: number): string => {
    const flat = 'choices' in one ? one : flatten(one, schemas);
    const facts = [...BOUNDS, ...LENGTHS, 'default' as const]
      .filter((fact) => words > 100 && flat[fact] !== undefined && flat[fact] !== 5000)
      .map((fact) => `${fact} ${cut(JSON.stringify(flat[fact]), 60)}`);
    const notes = [flat.deprecated && 'deprecated', flat.takes === 'arguments' && 'needs arguments', ...facts].filter(
      Boolean,
    );
    const type = cut(notationOf(flat, schemas, { ...detail, side, depth }), length);
    const said = words > 0 && flat.description ? ` // ${cut(flat.description, words)}` : '';
    return type + (notes.length > 0 ? ` (${notes.join(', ')})` : '') + said;
  };
  const lines = (flat: Flat, known?: Flat): unknown => {
    const fields = fieldsOf(flat, schemas, side).filter(({ name }) => !known || !fieldOf(known, name));
    if (fields.length === 0 || flat.choices.length > 0) return line(flat, detail.depth + 1);
    const shown = fields
      .slice(0, most)
      .map((field) => [
        field.name + (field.isRequired || side === 'reply' ? '' : '?'),
        line(field.schema, detail.depth),
      ]);
    if (flat.others) shown.push(['[key]', line(flat.others, detail.depth)]);
    return Object.fromEntries(fields.length > most ? [...shown, ['…', `${fields.length - most} more fields`]] : shown);
  };
  const flat = flatten(schema, schemas);
  // GraphQL's one `input` holds all that there is to describe.
  const input = flatten(fieldOf(flat, 'input') ?? {}, schemas);
  if (input.properties && flat.choices.length === 0 && detail.depth > 0) {
    const { 'input?': optional, ...others } = lines(flat) as Record<string, unknown>;
    return { ...others, [optional ? 'input?' : 'input']: lines(input) };
  }
  if (flat.choices.length > 0) return { anyOf: firstOf(variantsOf(flat, schemas), most, lines) };
  if (flat.items && typesOf(flatten(flat.items, schemas)).includes('object')) {
    return { listOf: lines(flatten(flat.items, schemas)) };
  }
  if (!flat.subtypes) return lines(flat);
  const subtypes = firstOf(flat.subtypes, most, (one) => ({ [one.ref ?? '']: lines(flatten(one, schemas), flat) }));
  return { fields: lines(flat), andThoseOfOneOf: subtypes };
}

/** Lists and variants are passed through without being named. */
function partOf(root: Schema, part: string, schemas: SchemaSource): Schema {
  const shapesOf = (flat: Flat, depth: number): Flat[] => {
    if (depth > 4) return [];
    const inner = [...(flat.items ? [flat.items] : []), ...(flat.subtypes ?? [])].map((one) => flatten(one, schemas));
    const all = flat.choices.length > 0 ? variantsOf(flat, schemas) : inner;
    return [flat, ...all.flatMap((one) => shapesOf(one, depth + 1))];
  };
  let [schema, rest] = [root, part.trim().replace(/\[\d*\]|\?/g, '')];
  while (rest) {
    const shapes = shapesOf(flatten(schema, schemas), 0);
    const names = [...new Set(shapes.flatMap(({ properties = {} }) => Object.keys(properties)))];
    const [name] = names
      .filter((one) => rest === one || rest.startsWith(`${one}.`))
      .sort((a, b) => b.length - a.length);
    if (!name)
      throw new UserError(
        `There is no part ${quoted(rest)} there. There are: ${cut(names.join(', '), 2000) || 'none'}`,
      );
    const found = new Map(
      shapes.flatMap((shape) => fieldOf(shape, name) ?? []).map((one) => [JSON.stringify(one), one]),
    );
    [schema, rest] = [
      found.size > 1 ? { anyOf: [...found.values()] } : ([...found.values()][0] as Schema),
      rest.slice(name.length + 1),
    ];
  }
  return schema;
}
