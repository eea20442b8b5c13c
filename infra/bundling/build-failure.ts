import { resolve } from 'node:path';
import type { BuildFailure } from 'esbuild';
import { SynthesisError } from '../errors.ts';
import { DEFAULT_EXPORTS } from './default-export.ts';
import type { ServerFiles } from './server-folder.ts';

/** esbuild repeats a mistake for each bundle. This gives the first, with its place. */
export function explainBuildFailure(failure: unknown, files: ServerFiles, workingFolder: string): unknown {
  const [first] = (failure as Partial<BuildFailure>).errors ?? [];
  if (!first) return failure;
  const { text, location } = first;
  if (!location) return new SynthesisError(text);

  const part = /^import (auth|server) from "/.exec(location.lineText)?.[1] as keyof ServerFiles | undefined;
  if (part && text.endsWith('for import "default"') && location.file.endsWith('.entry.mjs')) {
    return new SynthesisError(`${files[part]} has no default export. It must end in: ${DEFAULT_EXPORTS[part]}`);
  }
  const place = `${resolve(workingFolder, location.file)}:${location.line}:${location.column + 1}`;
  return new SynthesisError(`${place}: ${inUsersWords(text)}`);
}

function inUsersWords(text: string): string {
  if (text.startsWith('Top-level await')) return 'Top-level await cannot be bundled. Await inside a handler instead.';
  if (text.startsWith('Could not resolve')) return `${text}. Check its spelling, and install it if it is a package.`;
  return text;
}
