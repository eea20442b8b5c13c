import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { savedText, withoutInvisibles } from '../../lib/common/saved-text.ts';
import type { Variables } from '../../local/credentials.ts';
import { sizeName } from '../io/read-text.ts';
import { typedIn } from './typed-in.ts';

const MAX_BYTES = 1024 * 1024;
const CLOSING_QUOTES: Record<string, string> = { '"': '"', "'": "'", '`': '`', '“': '”', '‘': '’' };

/**
 * The variables of a `.env` file. Nothing is expanded or unescaped, so a secret stays as it was pasted. Node's own
 * parser would skip a line that it cannot read without a word. Errors name the line and never quote it.
 */
export function parseEnvFile(text: string, name: string): Variables {
  const lines = withoutInvisibles(text).split(/\r\n|\r|\n/);
  const variables = new Map<string, string>();
  for (let at = 0; at < lines.length; at++) {
    const where = `${name}, line ${at + 1}`;
    const line = (lines[at] as string).trim();
    if (line === '' || line.startsWith('#')) continue;
    const [, variable, rest = ''] = /^(?:export\s+)?([\w.-]+)\s*=(.*)$/s.exec(line) ?? [];
    if (!variable) throw new Error(`${where}: expected NAME=value.`);
    const value = rest.trim();
    const closing = CLOSING_QUOTES[value.charAt(0)];
    if (!closing) {
      variables.set(variable, rest.replace(/\s#.*/s, '').trim());
      continue;
    }
    const parts = [value.slice(1)];
    const closingAt = (part: string): number => part.search(new RegExp(`${closing}\\s*(#|$)`));
    while (closingAt(parts.at(-1) as string) < 0) {
      const next = lines[++at];
      // Another quoted assignment means that this quote was left open, not that the value has several lines.
      if (next === undefined || /^\s*(export\s+)?[A-Z_][A-Z\d_]*\s*=\s*["'].*["']/.test(next)) {
        throw new Error(`${where}: the quote that opens the value of ${variable} does not close at its end.`);
      }
      parts.push(next);
    }
    const last = parts.pop() as string;
    variables.set(variable, [...parts, last.slice(0, closingAt(last))].join('\n').trim());
  }
  return Object.fromEntries(variables);
}

function readEnvFile(path: string): Variables {
  const stats = statSync(path, { throwIfNoEntry: false });
  // Python users often have a folder of this name.
  if (!stats?.isFile()) return {};
  if (stats.size > MAX_BYTES) throw new Error(`${path} is larger than ${sizeName(MAX_BYTES)}.`);
  return parseEnvFile(savedText(readFileSync(path), path), path);
}

/** Where a `.env` is looked for, in order. */
export const envFolders = (serverFolder?: string): string[] => [
  ...(serverFolder ? [serverFolder] : []),
  typedIn(),
  process.cwd(),
];

/** The environment, then the `.env` of each folder in turn. The first value that is not empty wins. */
export function readVariables(folders: string[], environment: Variables = process.env): Variables {
  const sources = [environment, ...folders.map((folder) => readEnvFile(join(folder, '.env')))];
  const entries = sources.reverse().flatMap((source) => Object.entries(source));
  const empty = entries.filter(([, value]) => value?.trim() === '');
  return Object.fromEntries([...empty, ...entries.filter(([, value]) => value?.trim())]);
}
