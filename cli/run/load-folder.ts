import { resolve } from 'node:path';
import { ownModule } from '../../infra/bundling/own-files.ts';
import { DEFAULT_EXPORTS, findServerFiles, type ServerFiles } from '../../infra/bundling/server-folder.ts';
import type { LocalSource } from '../../lib/mcp/local-source.ts';
import type { Server } from '../../lib/mcp/server.ts';
import type { Auth } from '../../lib/oauth/index.ts';
import { readVariables } from '../env-file.ts';
import { loadBundle } from '../load-bundle.ts';
import { messageOf } from '../printable.ts';
import { say } from '../say.ts';
import { typedIn } from '../typed-in.ts';
import type * as Bundled from './bundled.ts';
import type { ProviderAccess } from './provider-access.ts';

type Bundle = typeof Bundled & Record<keyof ServerFiles, () => Promise<{ default?: unknown }>>;

export interface LoadedFolder extends Pick<Bundle, 'localTarget' | 'serveStdio'> {
  server: Server;
  source: ProviderAccess & LocalSource;
}

/** Bundles a folder as the construct does, and loads it into this process. Reserve stdout first. */
export async function loadFolder(typedFolder: string): Promise<LoadedFolder> {
  const folder = resolve(typedIn(), typedFolder);
  const files = findServerFiles(folder);
  Object.assign(process.env, readVariables([folder, typedIn(), process.cwd()]));
  const bundle = bundleOf(files);

  async function load<T>(file: keyof ServerFiles, field: string, check?: (value: T) => void): Promise<T> {
    try {
      const value = (await bundle[file]()).default;
      if (!(field in Object(value))) {
        throw new Error(`its default export is not the one expected. It must end in: ${DEFAULT_EXPORTS[file]}`);
      }
      check?.(value as T);
      return value as T;
    } catch (error) {
      throw new Error(`${files[file]}: ${messageOf(error)}`);
    }
  }

  const { provider, scopeNames } = await load<Auth>('auth', 'scopeNames');
  const server = await load<Server>('server', 'tools', (loaded) => bundle.checkServer(loaded, scopeNames));
  const access = await bundle.providerAccess({ provider, variables: process.env, say });
  const { localTarget, serveStdio } = bundle;
  return { server, source: { ...access, auth: { scopes: scopeNames } }, localTarget, serveStdio };
}

function bundleOf(files: ServerFiles): Bundle {
  const entry = [
    `export * from ${JSON.stringify(ownModule('cli/run/bundled'))};`,
    ...Object.entries(files).map(([name, file]) => `export const ${name} = () => import(${JSON.stringify(file)});`),
  ];
  return loadBundle(entry, files);
}
