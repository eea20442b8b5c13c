import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BUNDLE_FILE, build } from '../infra/bundling/bundle-server.ts';
import type { ServerFiles } from '../infra/bundling/server-folder.ts';

/** Bundles these lines of a module, which name a server's files, and gives its exports. */
export function loadBundle<Exports>(entry: string[], files: ServerFiles): Exports {
  const outdir = realpathSync(mkdtempSync(join(tmpdir(), 'drawbridge-bundle-')));
  try {
    build({ folder: entry.join('\n') }, files, outdir);
    return createRequire(import.meta.url)(join(outdir, 'folder', BUNDLE_FILE));
  } finally {
    rmSync(outdir, { recursive: true, force: true });
  }
}
