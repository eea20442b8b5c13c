import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';

export function readJsonFile<T>(path: string): T | undefined {
  if (!existsSync(path)) return undefined;
  try {
    return JSON.parse(readFileSync(path, 'utf8'));
  } catch {
    // The parser's own message would quote the file, which can hold secrets.
    throw new Error(`${path} is not readable JSON. Delete its folder to start afresh.`);
  }
}

/** Readable by this user only, and replaced whole, so that a kill never leaves half a file. */
export function writeJsonFile(path: string, value: unknown): void {
  writeFileSync(`${path}.new`, JSON.stringify(value, null, 2), { mode: 0o600 });
  renameSync(`${path}.new`, path);
}
