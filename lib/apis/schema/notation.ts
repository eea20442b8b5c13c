import { firstOf } from '../../common/cut.ts';
import type { Schema, SchemaSource } from '../operation.ts';
import { FILE_NOTATION } from './file.ts';
import { type Flat, fieldsOf, flatten, typesOf, variantsOf } from './flatten.ts';

export interface View {
  side: 'request' | 'reply';
  /** How many levels of objects are spelt out. One further down is `{…}`. */
  depth: number;
  /** How many values of a list of them are shown. */
  values?: number;
}

/** Once this much is written, no further object is opened. No caller shows as much. */
const MAX_FIELDS = 1500;
const MAX_VARIANTS = 40;

/** A type as TypeScript would write it, which is a fraction of the size of its JSON Schema. */
export function notationOf(root: Schema | Flat, schemas: SchemaSource, { side, depth, values = 12 }: View): string {
  let written = 0;

  function alternatives(flat: Flat, levels: number, above: string[]): string[] {
    const nullable = flat.nullable && side === 'request' ? ['null'] : [];
    if (++written > MAX_FIELDS * 4) return ['…'];
    if (flat.choices.length > 0) {
      const variants = variantsOf(flat, schemas).flatMap((variant) => alternatives(variant, levels, above));
      return [...new Set([...variants, ...nullable])];
    }
    if (flat.enum && !flat.items) {
      return firstOf(flat.enum, values, (value) => JSON.stringify(value).replaceAll('"', "'"));
    }
    const types = typesOf(flat).map((type) => {
      if (type === 'file') return side === 'request' ? FILE_NOTATION : 'file';
      if (type === 'object') return object(flat, levels, above);
      if (type === 'array') return list(flat, levels, above);
      return flat.format && type === 'string' && side === 'request' ? `string(${flat.format})` : type;
    });
    return types.length > 0 ? [...types, ...nullable] : [flat.format ?? 'any'];
  }

  function list(flat: Flat, levels: number, above: string[]): string {
    if (flat.refs.some((ref) => above.includes(ref))) return '…[]';
    const item = write(flat.items ?? {}, levels, [...above, ...flat.refs]);
    return item.includes(' | ') && !/^\{[^{}]*\}$/.test(item) ? `(${item})[]` : `${item}[]`;
  }

  function object(flat: Flat, levels: number, above: string[]): string {
    const hasFields = Object.keys(flat.properties ?? {}).length > 0 || flat.required;
    if (!hasFields && !flat.others && !flat.subtypes) return 'object';
    if (levels <= 0 || written > MAX_FIELDS || flat.refs.some((ref) => above.includes(ref))) return '{…}';
    const inner = (schema: Schema): string => write(schema, levels - 1, [...above, ...flat.refs.slice(0, 1)]);
    const fields = fieldsOf(flat, schemas, side).map(
      ({ name, schema, isRequired }) => `${name}${isRequired || side === 'reply' ? '' : '?'}: ${inner(schema)}`,
    );
    return `{${[...fields, ...(flat.others ? [`[key]: ${inner(flat.others)}`] : [])].join(', ')}}`;
  }

  function write(schema: Schema | Flat, levels: number, above: string[]): string {
    const all = alternatives('choices' in schema ? schema : flatten(schema, schemas), levels, above);
    return firstOf(all, Math.max(MAX_VARIANTS, values + 2), String).join(' | ');
  }

  return write(root, depth, []);
}
