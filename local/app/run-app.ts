import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, type Plugin } from 'esbuild';
import { LOCATING, locateModules } from '../../infra/bundling/compile-plugins.ts';
import { SETTINGS_CONTEXT_KEY } from '../../infra/bundling/handed-over.ts';
import { isOwnModule, ownAliases, PACKAGE_NAME, PACKAGE_ROOT } from '../../infra/bundling/own-files.ts';
import { foldersUpFrom } from '../../infra/bundling/paths.ts';
import { authorSettings, BANNERS } from '../../infra/bundling/settings.ts';
import { parseJsonObject } from '../../lib/http/json.ts';
import { ACCOUNT, REGION } from '../aws/account.ts';

/** A project's CDK app. */
export interface CdkApp {
  project: string;
  script: string;
}

const RUN_SECONDS = 120;
const read = (file: string): string => (existsSync(file) ? readFileSync(file, 'utf8') : '');

/** The script that the nearest cdk.json names, or else an app.ts beside the server. Drawbridge's own has no settings. */
export function findApp(folder: string): CdkApp | undefined {
  const project = foldersUpFrom(folder).find((one) => existsSync(join(one, 'cdk.json')));
  if (project && project !== resolve(PACKAGE_ROOT)) {
    const command = String(parseJsonObject(read(join(project, 'cdk.json')))?.app);
    const script = command.match(/[^\s"']+\.[cm]?[jt]s\b/g)?.at(-1);
    if (script) return { project, script: resolve(project, script) };
  }
  const script = join(folder, 'app.ts');
  return read(script).includes(`${PACKAGE_NAME}/cdk`) ? { project: folder, script } : undefined;
}

/** Packages stay where they are installed, and Drawbridge is this copy. */
const leavePackages: Plugin = {
  name: 'leave-packages',
  setup(compiler) {
    const aliases = ownAliases();
    compiler.onResolve({ filter: /^[^./]/ }, async ({ path: specifier, resolveDir, kind, pluginData }) => {
      if (pluginData || isBuiltin(specifier) || kind === 'entry-point') return undefined;
      const path =
        aliases[specifier] ?? (await compiler.resolve(specifier, { resolveDir, kind, pluginData: true })).path;
      if (!path || (/\.[cm]?tsx?$/.test(path) && !isOwnModule(path))) return undefined;
      return { path: kind === 'require-call' ? path : pathToFileURL(path).href, external: true };
    });
  },
};

/**
 * Runs the app offline, with constructs that bundle nothing, so that it writes its templates to `outdir`.
 * Gives the files that it is made of, and what it said if it failed.
 */
export async function tryApp(
  { project, script }: CdkApp,
  chosen: Record<string, string>,
  outdir: string,
): Promise<{ inputs: string[]; problem?: string }> {
  const program = join(outdir, 'app.mjs');
  const [settings, cached] = ['cdk.json', 'cdk.context.json'].map((name) => join(project, name)) as [string, string];
  const inputs = new Set([script, settings, cached]);
  const inPlace = (module: string): string => inputs.add(module) && module;
  try {
    const output = { outdir: undefined, outfile: program, write: true, banner: { js: BANNERS.esm } };
    const plugins = [leavePackages, locateModules(inPlace)];
    const { metafile } = await build({
      ...authorSettings(project),
      ...LOCATING,
      ...output,
      entryPoints: [script],
      plugins,
      metafile: true,
    });
    for (const input of Object.keys(metafile.inputs)) inputs.add(resolve(project, input));
  } catch (error) {
    return { inputs: [...inputs], problem: (error as Error).message.split('\n')[1] };
  }
  const context = {
    stage: 'dev',
    ...parseJsonObject(read(cached)),
    ...Object(parseJsonObject(read(settings))?.context),
    ...chosen,
    [SETTINGS_CONTEXT_KEY]: true,
    'aws:cdk:disable-asset-staging': true,
    'aws:cdk:bundling-stacks': [],
  };
  const account = { CDK_DEFAULT_ACCOUNT: ACCOUNT, CDK_DEFAULT_REGION: REGION };
  const { status, stderr } = spawnSync(process.execPath, [program], {
    cwd: project,
    env: {
      ...process.env,
      ...account,
      CDK_OUTDIR: outdir,
      CDK_CONTEXT_JSON: JSON.stringify(context),
      CDK_VALIDATION: 'false',
    },
    stdio: ['ignore', 'ignore', 'pipe'],
    encoding: 'utf8',
    timeout: RUN_SECONDS * 1000,
  });
  const said = /^\S*Error\b.*/m.exec(stderr)?.[0] ?? stderr.trim().slice(-500);
  return {
    inputs: [...inputs],
    problem: status === 0 ? undefined : said || `It did not end well within ${RUN_SECONDS} s.`,
  };
}
