import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { folderHolding, relativePath } from '../../infra/bundling/paths.ts';
import { type Catalogue, catalogueIn } from '../../lib/apis/catalogue/catalogue.ts';
import { compileFiles } from '../../lib/apis/catalogue/source.ts';
import type { Description } from '../../lib/apis/operation.ts';
import { isSchemaLanguage } from '../../lib/apis/read/description.ts';
import { openFiles } from '../../lib/apis/read/files.ts';
import { savedText } from '../../lib/common/saved-text.ts';
import { publishedDescriptions } from '../../lib/providers/published-descriptions.ts';
import { typedIn } from '../project/typed-in.ts';
import { download } from './download.ts';

/** An API's description, as a new project gets it. */
export interface Spec {
  /** Its files, by their paths in the project, and the one to start at. */
  files: Record<string, Buffer>;
  main: string;
  description: Description;
  catalogue: Catalogue;
  /** Where it was downloaded from, and on what terms if those are known. */
  url?: URL;
  licence?: string;
}

const FOLDER = 'api';

/** `given` is a file, a URL, or `true` for the one that the preset's vendor publishes. */
export async function obtainSpec(given: string | true, preset = ''): Promise<Spec> {
  if (given === true) {
    const published = Object.hasOwn(publishedDescriptions, preset) ? publishedDescriptions[preset] : undefined;
    if (published) return { ...(await fromUrl(new URL(published.url))), licence: published.licence };
    const example = preset === 'google' ? ", such as 'https://gmail.googleapis.com/$discovery/rest?version=v1'" : '';
    const known = Object.keys(publishedDescriptions).join(', ');
    throw new Error(`Give --spec a file or a URL${example}. It needs none only with --provider ${known}.`);
  }
  if (/^https?:\/\//i.test(given) && URL.canParse(given)) return fromUrl(new URL(given));
  return fromFile(given.startsWith('file://') ? fileURLToPath(given) : resolve(typedIn(), given));
}

/** The files keep their places around each other, so that their references hold. */
function fromFile(file: string): Spec {
  const { bytes, files, description } = compileFiles([file], {});
  const present = files.filter((one) => existsSync(one));
  const top = folderHolding(present, dirname(file));
  const inProject = (path: string): string => `${FOLDER}/${relativePath(top, path)}`;
  return {
    files: Object.fromEntries(present.map((one) => [inProject(one), readFileSync(one)])),
    main: inProject(file),
    description,
    catalogue: catalogueIn(bytes),
  };
}

async function fromUrl(url: URL): Promise<Spec> {
  const bytes = await download(url);
  const shown = url.origin + url.pathname;
  const text = savedText(bytes, shown);
  if (/^\s*</.test(text))
    throw new Error(`${shown} is a web page. Give --spec the address of the raw JSON, YAML or GraphQL file.`);
  const name = isSchemaLanguage(text) ? 'schema.graphql' : `description.${/^\s*\{/.test(text) ? 'json' : 'yaml'}`;
  const folder = mkdtempSync(join(tmpdir(), 'drawbridge-spec-'));
  const file = join(folder, name);
  try {
    writeFileSync(file, bytes);
    // Someone else's file may not choose files of this machine for the project.
    const { bytes: compiled, description } = compileFiles([file], {}, openFiles(join(folder, '/')));
    const main = `${FOLDER}/${name}`;
    return { files: { [main]: bytes }, main, description, catalogue: catalogueIn(compiled), url };
  } catch (error) {
    throw new Error((error as Error).message.replaceAll(file, shown));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
