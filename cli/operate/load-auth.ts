import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, type Plugin } from 'esbuild';
import { explainBuildFailure } from '../../infra/bundling/build-failure.ts';
import { fallbackModules, ownAliases } from '../../infra/bundling/own-files.ts';
import { DEFAULT_EXPORTS, findServerFiles } from '../../infra/bundling/server-folder.ts';
import type { Auth } from '../../lib/oauth/index.ts';
import type { Variables } from '../../local/credentials.ts';

/** Left out of the bundle, so that the provider throws the very error classes that this process catches. */
const thisCopy: Plugin = {
  name: 'this copy',
  setup(bundler) {
    const aliases = ownAliases();
    bundler.onResolve({ filter: /^mcp-drawbridge(\/|$)/ }, ({ path }) => {
      const file = aliases[path];
      return file ? { path: pathToFileURL(file).href, external: true } : undefined;
    });
  },
};

export async function loadAuth(folder: string, variables: Variables): Promise<Auth> {
  const files = findServerFiles(folder);
  const scratch = mkdtempSync(join(tmpdir(), 'drawbridge-auth-'));
  const outfile = join(scratch, 'auth.mjs');
  try {
    await build({
      entryPoints: [files.auth],
      outfile,
      bundle: true,
      platform: 'node',
      format: 'esm',
      banner: { js: 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);' },
      nodePaths: [fallbackModules()],
      plugins: [thisCopy],
      logLevel: 'silent',
    }).catch((failure) => {
      throw explainBuildFailure(failure, files, process.cwd());
    });
    // What the file reads as it loads, but nothing that would turn this command to another AWS account.
    for (const [name, value] of Object.entries(variables)) if (!name.startsWith('AWS_')) process.env[name] = value;
    const auth: Auth | undefined = (await import(pathToFileURL(outfile).href)).default;
    if (auth?.provider && auth.fixedClients) return auth;
    throw new Error(`it must end in: ${DEFAULT_EXPORTS.auth}`);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
