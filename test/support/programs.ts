import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The first of these programs that is installed. Without one, tests that need it are left out, but never in CI. */
export function findProgram(purpose: string, names: (string | undefined)[]) {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  const paths = names.flatMap((name) =>
    !name ? [] : name.includes('/') ? [name] : folders.map((folder) => join(folder, name)),
  );
  const found = paths.find((path) => existsSync(path));
  const message = `Found none of ${names.filter(Boolean).join(', ')}, so ${purpose} cannot run.`;
  if (!found && process.env.CI) throw new Error(message);
  if (!found) process.stderr.write(`\n${message}\n`);
  return found;
}
