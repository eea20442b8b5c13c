import { statSync } from 'node:fs';
import { join } from 'node:path';
import { SynthesisError } from '../../errors.ts';
import { listFiles } from '../list-files.ts';
import { PACKAGE_NAME } from '../own-files.ts';
import { isWithin } from '../paths.ts';
import { installedPackage, manifestOf, type PackageImport } from './find.ts';
import type { Survey } from './survey.ts';

/** One package in an asset. */
export interface Placement {
  name: string;
  root: string;
  /** Such as `node_modules/a/node_modules/b`. */
  path: string;
  files: string[];
  bytes: number;
  /** The author's code uses it itself. */
  isWanted: boolean;
  /** Whatever needs it can do without. */
  isOptional: boolean;
}

export interface TreeOptions {
  /** The imports that were seen, since not every package declares all that it needs. */
  seen: Survey['imports'];
  /** The names of the packages from which nothing is left out. */
  whole: string[];
  /** Further dependencies of a package: its builds for Lambda. */
  variantsOf?(root: string): PackageImport[];
}

const NEVER_NEEDED = /^(node_modules|\.git|\.drawbridge|cdk\.out|\.npmrc|\.env(\..*)?)$/;
// TypeScript's own `lib.*.d.ts` are read by the compiler.
const FOR_TOOLS = /\.[cm]?[jt]s\.map$|(^|\/)(?!lib\.)[^/]*\.d\.[cm]?ts$/;
const OTHER_SYSTEMS = ['darwin', 'win32', 'android', 'freebsd'].filter((system) => system !== process.platform);
const FOR_OTHER_SYSTEMS = new RegExp(`(^|/)(${OTHER_SYSTEMS.join('|')})[^/]*/.*\\.(node|dll|dylib|so)$`);
// Deeper than any real tree: two versions that need each other would nest for ever.
const MAX_DEPTH = 12;

const tooDeep = (parent: string, name: string): Error =>
  new SynthesisError(
    `${parent} needs a version of ${name} that would be nested more than ${MAX_DEPTH} deep in node_modules. Use fewer versions of these packages.`,
  );

/**
 * Lays these packages and all that they depend on out as a `node_modules` without links, which a zip file cannot hold.
 * Packages go whole, because no tracer finds every file that one may read.
 */
export function packageTree(wanted: PackageImport[], options: TreeOptions): Placement[] {
  const placed = new Map<string, Placement>();
  const place = (path: string, { name, root }: PackageImport, isOptional: boolean): void => {
    const isWhole = options.whole.includes(name);
    const isLeftOut = (file: string): boolean => FOR_TOOLS.test(file) || FOR_OTHER_SYSTEMS.test(file);
    const files = listFiles(root, (file) => NEVER_NEEDED.test(file) || (!isWhole && isLeftOut(file)));
    const bytes = files.reduce((sum, file) => sum + statSync(join(root, file)).size, 0);
    placed.set(path, { name, root, path, files, bytes, isOptional, isWanted: wanted.some((one) => one.root === root) });
  };
  for (const one of wanted) {
    if ([...placed.values()].some(({ name, root }) => name === one.name && root === one.root)) continue;
    // Two of the author's folders may each have their own version.
    place(`node_modules/${one.name}${placed.has(`node_modules/${one.name}`) ? `~${placed.size}` : ''}`, one, false);
  }
  for (const parent of placed.values()) {
    const steps = `/${parent.path}`.split('/node_modules/');
    for (const dependency of dependenciesOf(parent.root, options)) {
      const pathAt = (depth: number): string =>
        [...steps.slice(0, depth), dependency.name].join('/node_modules/').slice(1);
      const nearestFirst = steps.map((_step, at) => pathAt(steps.length - at));
      const visible = nearestFirst.map((path) => placed.get(path)).find(Boolean);
      const isOptional = parent.isOptional || dependency.isOptional;
      if (visible?.root === dependency.root) visible.isOptional &&= isOptional;
      else if (visible && steps.length > MAX_DEPTH) throw tooDeep(parent.name, dependency.name);
      else place(pathAt(visible ? steps.length : 1), dependency, isOptional);
    }
  }
  return [...placed.values()];
}

function dependenciesOf(root: string, { seen, variantsOf }: TreeOptions): (PackageImport & { isOptional: boolean })[] {
  const { dependencies = {}, optionalDependencies = {}, peerDependencies } = manifestOf(root);
  const isImportedHere = (importer: string): boolean =>
    isWithin(root, importer) && !isWithin(join(root, 'node_modules'), importer);
  const names = [
    ...Object.keys({ ...dependencies, ...optionalDependencies }),
    ...Object.keys(peerDependencies ?? {}).filter((name) => name !== 'typescript'),
    ...seen.filter(({ importer }) => isImportedHere(importer)).map(({ name }) => name),
  ];
  const installed = names.sort().map((name) => ({ name, root: installedPackage(name, root) ?? '' }));
  const found = [...installed.filter((one) => one.root), ...(variantsOf?.(root) ?? [])];
  return [...new Map(found.map((one) => [one.name, one])).values()]
    .filter(({ name }) => name !== PACKAGE_NAME && !name.startsWith('@types/'))
    .map((one) => ({ ...one, isOptional: one.name in optionalDependencies || !(one.name in dependencies) }));
}
