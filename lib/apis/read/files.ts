import { readFileSync, statSync } from 'node:fs';
import { CORE_SCHEMA, loadAll, mergeTag, YAMLException } from 'js-yaml';
import { parseJson } from '../../common/json-text.ts';
import { savedText } from '../../common/saved-text.ts';
import { DefinitionError } from '../../mcp/define/errors.ts';

export const MAX_DESCRIPTION_BYTES = 100 * 1024 * 1024;
const MAX_YAML_DEPTH = 500;
/** Beyond the file's own length, which a file without aliases cannot exceed. */
const MAX_ALIASED_VALUES = 1_000_000;
const YAML = CORE_SCHEMA.withTags(mergeTag);

/** Gives the text of the files of one description, and remembers which they were. */
export interface Files {
  text(file: string): string;
  seen: Set<string>;
}

/** With `folder`, no file outside it is read. */
export function openFiles(folder = ''): Files {
  const seen = new Set<string>();
  let total = 0;
  return {
    seen,
    text(file) {
      if (!file.startsWith(folder)) throw new DefinitionError('it is outside the folder of the description');
      seen.add(file);
      const stats = statSync(file, { throwIfNoEntry: false });
      if (!stats?.isFile()) throw new DefinitionError(`${file} ${stats ? 'is not a file' : 'does not exist'}`);
      total += stats.size;
      if (total > MAX_DESCRIPTION_BYTES) {
        throw new DefinitionError(`${file} is too large: a description's files may have 100 MiB in all`);
      }
      return savedText(readFileSync(file), file);
    },
  };
}

/** JSON or YAML, whatever the file's name says. */
export function parseDocument(text: string, file: string): unknown {
  const json = parseJson(text);
  if (json !== undefined) return json;
  if (text.trim() === '') throw new DefinitionError(`${file} is empty`);
  // YAML would make something of a missing comma, and not what was meant.
  if (/\.json$/i.test(file) && /^\s*[[{]/.test(text)) {
    const lines = text.slice(0, faultIn(text)).split('\n');
    const column = (lines.at(-1) as string).length + 1;
    throw new DefinitionError(`${file}, line ${lines.length}, column ${column}: this is not valid JSON`);
  }
  try {
    // `json` lets a repeated key win, as it does in JSON.
    const options = { schema: YAML, json: true, maxDepth: MAX_YAML_DEPTH, maxTotalMergeKeys: MAX_ALIASED_VALUES };
    // A `---` at the end begins a document with nothing in it.
    const [document, other] = loadAll(text, options).filter((one) => one !== null);
    if (other !== undefined) throw new DefinitionError(`${file} has several YAML documents. Give each its own file`);
    checkAliases(document, text.length + MAX_ALIASED_VALUES, file);
    return document;
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const place = error.mark ? `${file}, line ${error.mark.line + 1}, column ${error.mark.column + 1}` : file;
    throw new DefinitionError(`${place}: this is not valid YAML: ${error.reason}`);
  }
}

/** Where a text stops being JSON. V8 does not say for an unexpected token, so that is found by halving. */
function faultIn(text: string): number {
  const complaint = (end: number): string => {
    try {
      JSON.parse(text.slice(0, end));
      return '';
    } catch (error) {
      return (error as Error).message;
    }
  };
  const hasToken = (end: number): boolean => complaint(end).startsWith('Unexpected token');
  if (!hasToken(text.length)) return Number(/at position (\d+)/.exec(complaint(text.length))?.[1] ?? text.length);
  let [good, bad] = [0, text.length];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    if (hasToken(middle)) bad = middle;
    else good = middle;
  }
  return good;
}

function checkAliases(document: unknown, most: number, file: string): void {
  const sizes = new Map<object, number>();
  const sizeOf = (value: unknown): number => {
    if (typeof value === 'string') return 1 + (value.length >> 6);
    if (typeof value !== 'object' || value === null) return 1;
    const known = sizes.get(value);
    if (known === 0) throw new DefinitionError(`${file} has a YAML alias inside its own anchor. Use $ref there`);
    if (known) return known;
    sizes.set(value, 0);
    const size = Object.values(value).reduce((sum: number, inner) => sum + sizeOf(inner), 1);
    if (size > most) throw new DefinitionError(`${file} has YAML aliases that expand to over a million values`);
    sizes.set(value, size);
    return size;
  };
  sizeOf(document);
}
