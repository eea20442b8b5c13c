import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { SynthesisError } from '../errors.ts';
import { DEFAULT_EXPORTS } from './default-export.ts';

/** The absolute paths of a server's two files. */
export interface ServerFiles {
  auth: string;
  server: string;
}

const EXTENSIONS = ['.ts', '.mts', '.js', '.mjs'];

export function findServerFiles(folder: string): ServerFiles {
  const path = resolve(folder);
  if (!existsSync(path)) throw new SynthesisError(`The server folder ${path} does not exist.`);
  if (!statSync(path).isDirectory()) {
    throw new SynthesisError(`${path} is a file. Name the server's folder instead: ${dirname(path)}`);
  }
  const find = (name: keyof ServerFiles): string => {
    const file = EXTENSIONS.map((extension) => join(path, name + extension)).find((each) => existsSync(each));
    if (file) return realpathSync(file);
    throw new SynthesisError(
      `${join(path, name)}.ts is missing. A server folder needs it (or .mts, .js, .mjs), ending in: ${DEFAULT_EXPORTS[name]}`,
    );
  };
  return { auth: find('auth'), server: find('server') };
}
