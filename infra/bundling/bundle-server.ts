import { mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type BuildOptions, buildSync } from 'esbuild';
import { byFunction, type FunctionName } from '../function-specs.ts';
import { explainBuildFailure } from './build-failure.ts';
import { functionEntry, inspectorEntry } from './entries.ts';
import { type InspectOptions, inspectServer, type ServerFacts } from './inspect.ts';
import { fallbackModules, ownAliases, ownModule } from './own-files.ts';
import { findServerFiles, type ServerFiles } from './server-folder.ts';

export interface BundleOptions extends InspectOptions {
  folder: string;
  outdir: string;
}

export interface BundledServer {
  facts: ServerFacts;
  /** Each function's folder, which holds one file: `BUNDLE_FILE`, exporting `handler`. */
  bundles: Record<FunctionName, string>;
  /** The absolute path of every source file that was read, those in `node_modules` included. */
  inputs: string[];
}

export const BUNDLE_FILE = 'index.cjs';

const BUILD_SETTINGS = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  // CommonJS built from the packages' ES modules starts fastest: it is tree-shaken and needs no module loader.
  format: 'cjs',
  mainFields: ['module', 'main'],
  minify: true,
  outExtension: { '.js': '.cjs' },
  entryNames: '[dir]/[name]',
  banner: { js: '"use strict";const __moduleUrl=require("node:url").pathToFileURL(__filename).href;' },
  define: {
    'import.meta.url': '__moduleUrl',
    'import.meta.dirname': '__dirname',
    'import.meta.filename': '__filename',
  },
  logLevel: 'silent',
} satisfies BuildOptions;

/** Bundles every function and checks the server, with no CDK. Mistakes are thrown as `ConfigurationError`. */
export function bundleServer(options: BundleOptions): BundledServer {
  const files = findServerFiles(options.folder);
  mkdirSync(options.outdir, { recursive: true });
  const outdir = realpathSync(options.outdir);
  const sources = { ...byFunction((name) => functionEntry(name, files)), inspector: inspectorEntry(files) };
  const { inputs } = build(sources, files, outdir);
  return {
    facts: inspectServer(join(outdir, 'inspector', BUNDLE_FILE), files, options),
    bundles: byFunction((name) => join(outdir, name)),
    inputs: Object.keys(inputs)
      .filter((input) => !input.endsWith('.entry.mjs'))
      .map((input) => resolve(outdir, input)),
  };
}

// One call for all entries, so that each module is parsed once.
export function build(sources: Record<string, string>, files: ServerFiles, outdir: string): { inputs: object } {
  const entryPoints = Object.entries(sources).map(([name, source]) => {
    const entry = join(outdir, `${name}.entry.mjs`);
    writeFileSync(entry, source);
    return { in: entry, out: `${name}/index` };
  });
  try {
    const alias = { ...ownAliases(), '@modelcontextprotocol/server/_shims': ownModule('lib/mcp/sdk-shims') };
    const resolution = { alias, nodePaths: [fallbackModules()], absWorkingDir: outdir };
    return buildSync({ ...BUILD_SETTINGS, ...resolution, entryPoints, outdir, metafile: true }).metafile;
  } catch (failure) {
    throw explainBuildFailure(failure, files, outdir);
  }
}
