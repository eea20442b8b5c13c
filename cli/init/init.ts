import { appendFileSync, existsSync, lstatSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { PACKAGE_ROOT } from '../../infra/bundling/own-files.ts';
import { namesOf } from '../../infra/options/names.ts';
import { warningsOf } from '../../lib/apis/report.ts';
import { say } from '../io/say.ts';
import { counted } from '../operate/output.ts';
import { typedIn } from '../project/typed-in.ts';
import { describedExample } from './described-example.ts';
import { providerFor } from './described-provider.ts';
import { npm } from './npm.ts';
import { installedFrom, packInto, readManifest } from './own-package.ts';
import { type Project, projectFiles, setupSteps } from './project-files.ts';
import { chooseProvider } from './provider-choice.ts';
import { askForFolder, askForProvider } from './questions.ts';
import { obtainSpec } from './spec.ts';

export interface InitOptions {
  provider?: string;
  /** `true` for the description that the preset's vendor publishes. */
  spec?: string | true;
  install: boolean;
}

function projectName(folder: string): string {
  try {
    return namesOf(folder, 'dev').server;
  } catch {
    throw new Error(
      `"${basename(folder)}" cannot name a server on AWS. Use 1 to 60 ASCII letters, digits and hyphens.`,
    );
  }
}

function refuseToOverwrite(folder: string, names: string[]): void {
  if (statSync(folder, { throwIfNoEntry: false })?.isFile()) throw new Error(`${folder} is a file, not a folder.`);
  const taken = names.filter((name) => lstatSync(join(folder, name), { throwIfNoEntry: false }));
  if (taken.length === 0) return;
  throw new Error(`${folder} already has ${taken.join(', ')}. Nothing was written; choose a new folder.`);
}

function addLines(file: string, text: string): void {
  const before = existsSync(file) ? readFileSync(file, 'utf8') : '';
  const lacking = text.split(/(?<=\n)/).filter((line) => !before.split(/\r?\n/).includes(line.trim()));
  if (lacking.length > 0) appendFileSync(file, (/[^\n]$/.test(before) ? '\n' : '') + lacking.join(''));
}

const forShell = (path: string): string =>
  /^[\w./][\w./-]*$/.test(path) ? path : `'${resolve(typedIn(), path).replaceAll("'", "'\\''")}'`;

async function startingPoint(
  name: string,
  options: InitOptions,
): Promise<Pick<Project, 'provider' | 'example'> & { apiFiles?: Record<string, Buffer> }> {
  if (options.spec === undefined)
    return { provider: chooseProvider(options.provider ?? (await askForProvider()), name) };
  // Before a download, which a misspelt preset would waste.
  const named = options.provider === undefined ? undefined : chooseProvider(options.provider, name);
  const spec = await obtainSpec(options.spec, named?.factory);
  say(`${spec.main} has ${counted(spec.catalogue.outline.count, 'operation')}.`);
  for (const warning of warningsOf(spec.main, spec.description)) say(warning);
  return { provider: providerFor(named?.factory, name, spec), example: describedExample(spec), apiFiles: spec.files };
}

function checkNewFolder(typed: string): void {
  const folder = resolve(typedIn(), typed);
  projectName(folder);
  refuseToOverwrite(folder, ['package.json', 'server.ts']);
}

export async function init(given: string | undefined, options: InitOptions): Promise<void> {
  const typedFolder = given ?? (await askForFolder(checkNewFolder));
  const folder = resolve(typedIn(), typedFolder);
  const name = projectName(folder);
  const { provider, example, apiFiles } = await startingPoint(name, options);
  const own = readManifest(PACKAGE_ROOT);
  const url = installedFrom(PACKAGE_ROOT);
  const tarball = `vendor/${own.name}-${own.version}.tgz`;
  const {
    'README.md': readme = '',
    '.gitignore': ignored = '',
    ...rest
  } = projectFiles({ name, provider, example, own, source: url ?? `file:${tarball}` });
  // A new repository often has these two already.
  const guide = existsSync(join(folder, 'README.md')) ? 'DRAWBRIDGE.md' : 'README.md';
  const files = { ...rest, ...apiFiles, [guide]: readme };
  refuseToOverwrite(folder, [...Object.keys(files), ...(url ? [] : [tarball])]);

  // First, because it is what can fail, and `init` can then be run again.
  if (!url) packInto(join(folder, dirname(tarball)), PACKAGE_ROOT);
  mkdirSync(folder, { recursive: true });
  addLines(join(folder, '.gitignore'), ignored);
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text, { flag: 'wx', mode: file === '.env' ? 0o600 : 0o666 });
  }
  const commands = [
    `cd ${forShell(relative(typedIn(), folder) || '.')}`,
    !options.install && 'npm install',
    'npm start',
  ];
  if (options.install) say('Installing packages…');
  try {
    if (options.install) npm(['install', '--no-audit', '--no-fund'], folder);
  } catch (error) {
    throw new Error(`${(error as Error).message} The project is written: run "npm install" there, and see ${guide}.`);
  }
  console.log(`Made ${name} in ${folder}, with Drawbridge from ${url ?? tarball}.\n\n${setupSteps(provider)}\n`);
  console.log(['Then:', ...commands.filter(Boolean)].join('\n  '));
}
