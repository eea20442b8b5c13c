import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { type BuildOptions, buildSync, type Metafile, transformSync } from 'esbuild';

export type BundleSettings = BuildOptions & { absWorkingDir: string; outdir: string; banner: { js: string } };

/**
 * Bundles with what is imported lazily in files of its own, which a cold start then need not read or parse. esbuild
 * splits only ES modules, so each file is turned into CommonJS afterwards. `ownRoot` is the module that reaches
 * all of our code and none of the user's.
 */
export function buildSplit(entry: string, given: BundleSettings, ownRoot: string): Metafile {
  const settings = { ...given, entryPoints: { index: entry } };
  const { outdir, banner, target, absWorkingDir, sourcemap, sourcesContent, sourceRoot } = settings;
  rmSync(outdir, { recursive: true, force: true });
  const split = { format: 'esm', splitting: true, chunkNames: '[hash]', banner: {} } as const;
  // The second step finds the first one's map in the code, and carries it through.
  const inlineMap = { sourcemap: sourcemap && 'inline', sourceRoot: undefined } as const;
  const { metafile, outputFiles } = buildSync({ ...settings, ...split, ...inlineMap, metafile: true, write: false });
  // Splitting runs what a lazy module shares with the rest ahead of its turn. Our code allows that; a user's may not.
  if (othersImportLazily(metafile, (input) => resolve(absWorkingDir, input) === ownRoot)) {
    return buildSync({ ...settings, metafile: true }).metafile;
  }
  mkdirSync(outdir);
  for (const { path, text } of outputFiles) {
    const supported = { 'dynamic-import': false };
    const output = { format: 'cjs', platform: 'node', target, minify: true, supported, banner: banner.js } as const;
    const { code, map } = transformSync(text, { ...output, sourcemap, sourcesContent, sourceRoot });
    writeFileSync(join(outdir, basename(path)), code);
    if (map) writeFileSync(join(outdir, `${basename(path)}.map`), map);
  }
  return metafile;
}

function othersImportLazily({ inputs }: Metafile, isOwnRoot: (input: string) => boolean): boolean {
  const ours = new Set(Object.keys(inputs).filter(isOwnRoot));
  for (const input of ours) for (const { path } of inputs[input]?.imports ?? []) ours.add(path);
  return Object.values(inputs).some(({ imports }) =>
    imports.some(({ kind, path, external }) => kind === 'dynamic-import' && !external && !ours.has(path)),
  );
}
