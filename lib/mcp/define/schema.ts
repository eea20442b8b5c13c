import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { cut, firstOf } from '../../common/cut.ts';
import { DefinitionError } from './errors.ts';

/** Raw JSON Schema: 2020-12, unless its `$schema` names 2019-09 or draft 7. */
export interface JsonSchema {
  type?: string | readonly string[];
  properties?: Record<string, JsonSchema | boolean>;
  required?: readonly string[];
  description?: string;
  [keyword: string]: unknown;
}

/** A schema of any library that implements Standard Schema, or raw JSON Schema. */
export type Schema = StandardSchemaV1 | JsonSchema;

export type Parsed<S> = S extends StandardSchemaV1 ? StandardSchemaV1.InferOutput<S> : Record<string, unknown>;
export type Unparsed<S> = S extends StandardSchemaV1 ? StandardSchemaV1.InferInput<S> : unknown;

/** By vendor: turns a schema into JSON Schema, for libraries that cannot do so themselves. */
export type Converters = Record<string, (schema: never) => object>;

type Side = 'input' | 'output';
type Convert = (side: Side) => object;

const MAX_PROBLEMS = 20;
/** More wrong values than a model could write. Repairing them would double a call's memory. */
const MAX_PATHS = 20_000;
const MAX_PROBLEMS_LENGTH = 4000;

const isStandard = (schema: Schema): schema is StandardSchemaV1 => '~standard' in schema;

/** Finds how a schema becomes JSON Schema, without doing that work. Throws if there is no way. */
export function converterOf(schema: Schema, converters: Converters = {}): Convert {
  if (Object(schema) !== schema) throw new DefinitionError(`a schema was expected, and this is ${String(schema)}`);
  if (!isStandard(schema)) {
    assertRaw(schema);
    return () => schema;
  }
  const standard: Partial<StandardSchemaV1.Props & StandardJSONSchemaV1.Props> = schema['~standard'];
  const { vendor = '', jsonSchema, validate } = standard;
  if (!validate || (vendor === 'effect' && !jsonSchema)) throw new DefinitionError(EFFECT_HINT);
  if (jsonSchema) return (side) => jsonSchema[side]({ target: 'draft-2020-12' });
  // Zod Mini shares its vendor with Zod 3, but not its converter.
  const library = vendor === 'zod' && '_zod' in schema ? 'zodMini' : vendor;
  const convert = converters[library];
  if (convert) return () => convert(schema as never);
  const [imported, converter] = CONVERTER_HINTS[library] ?? ['', 'yourConverter'];
  throw new DefinitionError(
    `${library} schemas need a converter to JSON Schema. Add ${imported}to defineServer: converters: { ${library}: ${converter} }`,
  );
}

const EFFECT_HINT = 'wrap an Effect schema as Schema.toStandardJSONSchemaV1(Schema.toStandardSchemaV1(schema))';

const CONVERTER_HINTS: Record<string, [string, string]> = {
  valibot: ["import { toJsonSchema } from '@valibot/to-json-schema'; and ", 'toJsonSchema'],
  zod: ["import { zodToJsonSchema } from 'zod-to-json-schema'; and ", 'zodToJsonSchema'],
  zodMini: ['', 'z.toJSONSchema'],
};

function assertRaw(schema: JsonSchema): void {
  if ('ast' in schema) throw new DefinitionError(EFFECT_HINT);
  if (typeof schema !== 'object' || Array.isArray(schema)) {
    throw new DefinitionError('a schema must be a Standard Schema or a JSON Schema object');
  }
  if (Object.values(schema).some((value) => '~standard' in Object(value))) {
    throw new DefinitionError('this is a plain object of schemas. Wrap it, as in z.object({ … })');
  }
}

const converted: Record<Side, WeakMap<Schema, JsonSchema>> = { input: new WeakMap(), output: new WeakMap() };

/** Converts each schema once. What goes in must be an object, and says so even if it is a union of objects. */
export function toJsonSchema(schema: Schema, side: Side, converters?: Converters): JsonSchema {
  const known = converted[side].get(schema);
  if (known) return known;
  const json = converterOf(schema, converters)(side) as JsonSchema;
  if (side === 'input' && (json.type ?? 'object') !== 'object') {
    throw new DefinitionError(`the schema must describe an object, and this one describes ${json.type}`);
  }
  const typed = side === 'input' ? { type: 'object', ...json } : json;
  converted[side].set(schema, typed);
  return typed;
}

/** The parsed value, or what is wrong with it, by field. */
export async function parse(
  schema: Schema,
  value: unknown,
): Promise<{ value: unknown } | { problems: string; paths?: string[][] }> {
  const standard = isStandard(schema) ? schema : (await import('./raw-schema.ts')).standardize(schema);
  const result = await standard['~standard'].validate(value);
  if (!result.issues) return { value: result.value };
  const problems = cut(firstOf(result.issues, MAX_PROBLEMS, describe).join('; '), MAX_PROBLEMS_LENGTH);
  return { problems, paths: result.issues.length > MAX_PATHS ? undefined : result.issues.map(pathOf) };
}

const pathOf = ({ path = [] }: StandardSchemaV1.Issue): string[] =>
  Array.from(path, (step) => String(typeof step === 'object' ? step.key : step));

function describe(issue: StandardSchemaV1.Issue): string {
  const field = pathOf(issue).join('.');
  return field ? `${field}: ${issue.message}` : issue.message;
}
