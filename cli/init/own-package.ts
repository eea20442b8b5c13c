import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { parseJsonObject } from '../../lib/http/json.ts';
import { npm } from './npm.ts';

export interface Manifest {
  name: string;
  version: string;
  engines: object;
  dependencies: Record<string, string>;
  devDependencies: Record<string, string>;
}

export const readManifest = (root: string): Manifest => JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** The git or tarball URL that npm installed this copy from, unless it holds a password or a token. */
export function installedFrom(root: string): string | undefined {
  const lockFile = join(dirname(root), '.package-lock.json');
  const lock = existsSync(lockFile) ? parseJsonObject(readFileSync(lockFile, 'utf8')) : undefined;
  const packages = lock?.packages as Record<string, { resolved?: string }> | undefined;
  const resolved = packages?.[`node_modules/${basename(root)}`]?.resolved ?? '';
  if (!/^(git|https:)/.test(resolved) || !URL.canParse(resolved)) return undefined;
  const { username, password, search, protocol } = new URL(resolved);
  return password || search || (username && protocol !== 'git+ssh:') ? undefined : resolved;
}

/**
 * Packs this very copy into `folder`. A link to it would bring a second CDK and zod along, and would tie the project to
 * this machine.
 */
export function packInto(folder: string, root: string): void {
  const pack = (from: string): void => npm(['pack', '--loglevel=error'], from, { npm_config_pack_destination: folder });
  mkdirSync(folder, { recursive: true });
  if (existsSync(join(root, 'tsconfig.build.json'))) {
    pack(root);
    return;
  }
  // An installed copy is already built, and has no source for its `prepare` script to build from.
  const copy = mkdtempSync(join(tmpdir(), 'drawbridge-pack-'));
  try {
    cpSync(root, copy, { recursive: true, filter: (path) => path !== join(root, 'node_modules') });
    writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...readManifest(root), scripts: undefined }, null, 2));
    pack(copy);
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}
