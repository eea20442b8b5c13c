import { cut } from '../../common/cut.ts';
import { isRecord } from '../../common/is-record.ts';
import { quoted, UserError } from '../../mcp/define/errors.ts';
import type { Schema, SchemaSource } from '../operation.ts';
import { toFile } from './file.ts';
import { type Flat, fieldOf, flatten, isSettable, typesOf, variantsOf } from './flatten.ts';
import { notationOf } from './notation.ts';
import { breachOf, isOfType, respelt } from './scalars.ts';

const MAX_DEPTH = 200;
const MAX_STEPS = 1_000_000;

export interface Conformed {
  /** As it is to be sent, with `bigint` for a large integer and `FileContent` for a file. */
  value: unknown;
  problems: string[];
  /** How much had to be respelt or was unknown, by which the best variant is chosen. */
  strain: number;
}

export interface Leniency {
  isInUrl?: boolean;
  takesNull?: boolean;
}

/**
 * Holds a value to a schema: strictly for types, required fields, lists of values and bounds, and not at all for
 * formats and patterns, which descriptions too often get wrong. It reads only the schemas that the value reaches.
 */
export function conform(
  given: unknown,
  root: Schema,
  name: string,
  schemas: SchemaSource,
  leniency: Leniency,
): Conformed {
  const flats = new Map<Schema, Flat>();
  const variants = new Map<Flat, Flat[]>();
  let steps = 0;

  function check(value: unknown, schema: Schema, at: string, depth: number): Conformed {
    if (!flats.has(schema)) flats.set(schema, flatten(schema, schemas));
    return checkFlat(value, flats.get(schema) as Flat, at, depth);
  }

  function checkFlat(value: unknown, flat: Flat, at: string, depth: number): Conformed {
    if (depth > MAX_DEPTH) throw new UserError(`${name} is nested more than ${MAX_DEPTH} deep`);
    if (++steps > MAX_STEPS) throw new UserError(`${name} has too many parts to check. Send less at a time`);
    if (value === null && (flat.nullable || (leniency.takesNull && depth > 0))) return fits(null);
    if (flat.choices.length > 0) return checkVariants(value, flat, at, depth);
    const types = typesOf(flat);
    const file = types.includes('file') ? toFile(value) : undefined;
    if (file) return fits(file);
    const isRight = types.length === 0 || types.some((type) => isOfType(value, type));
    const typed = isRight ? value : respelt(value, types, Boolean(leniency.isInUrl));
    if (typed === undefined) return mistyped(value, flat, at);
    const breach = breachOf(typed, flat);
    if (breach) return { value, problems: [`${at} ${breach}`], strain: 0 };
    const result = checkParts(typed, flat, at, depth + 1);
    return isRight ? result : { ...result, strain: result.strain + 1 };
  }

  function mistyped(value: unknown, flat: Flat, at: string): Conformed {
    const expected = cut(notationOf(flat, schemas, { side: 'request', depth: 1 }), 300);
    const got =
      typeof value === 'string'
        ? quoted(value)
        : Array.isArray(value)
          ? 'a list'
          : isRecord(value)
            ? 'an object'
            : value;
    return { value, problems: [`${at} must be ${expected}, and is ${got}`], strain: Number.POSITIVE_INFINITY };
  }

  function checkVariants(value: unknown, flat: Flat, at: string, depth: number): Conformed {
    if (!variants.has(flat)) variants.set(flat, variantsOf(flat, schemas));
    const all = variants.get(flat) as Flat[];
    // Trying every variant at every level of a recursive union would take exponential time.
    const likely = isRecord(value) ? all.filter((variant) => !isContradicted(value, variant)) : all;
    let best: Conformed | undefined;
    for (const variant of likely.length > 0 ? likely : all) {
      const result = checkFlat(value, variant, at, depth);
      if (!best || costOf(result) < costOf(best)) best = result;
      if (costOf(result) === 0) break;
    }
    return best && Number.isFinite(costOf(best)) ? best : mistyped(value, flat, at);
  }

  function isContradicted(value: Record<string, unknown>, variant: Flat): boolean {
    return Object.entries(value).some(([key, part]) => {
      const values = fieldOf(variant, key)?.enum;
      return values && typeof part === 'string' && !values.includes(part);
    });
  }

  function checkParts(value: unknown, flat: Flat, at: string, depth: number): Conformed {
    const whole = fits(value);
    const add = ({ value: part, problems, strain }: Conformed): unknown => {
      if (whole.problems.length < 50) whole.problems.push(...problems);
      whole.strain += Math.min(strain, 1000);
      return part;
    };
    if (Array.isArray(value)) {
      whole.value = value.map((item, index) => add(check(item, flat.items ?? ANY, `${at}[${index}]`, depth)));
    } else if (isRecord(value)) {
      for (const key of flat.required ?? []) {
        const isMissing = !Object.hasOwn(value, key) || value[key] === undefined;
        if (isMissing && isSettable(fieldOf(flat, key) ?? ANY, schemas))
          whole.problems.push(`${at}.${key} is required`);
      }
      const fields = Object.entries(value).filter(([, part]) => part !== undefined);
      whole.value = Object.fromEntries(fields.map(([key, part]) => [key, add(checkField(key, part, flat, at, depth))]));
    }
    return whole;
  }

  function checkField(key: string, value: unknown, flat: Flat, at: string, depth: number): Conformed {
    const field = fieldOf(flat, key) ?? flat.others;
    if (field && !field.withheld) return check(value, field, `${at}.${key}`, depth);
    const isClosed = field === false && !flat.subtypes;
    if (!field && !isClosed) return { ...check(value, ANY, `${at}.${key}`, depth), strain: flat.properties ? 1 : 0 };
    const why = field ? 'is set by the server' : 'is not known';
    return { value, problems: [`${at}.${cut(key, 100)} ${why}`], strain: 0 };
  }

  return check(given, root, name, 0);
}

const ANY: Schema = {};

const fits = (value: unknown): Conformed => ({ value, problems: [], strain: 0 });

const costOf = ({ problems, strain }: Conformed): number => problems.length * 1e6 + strain;
