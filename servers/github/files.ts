import { isUtf8 } from 'node:buffer';
import { type Api, defineTool, tool, UserError } from 'mcp-drawbridge';
import { ApiResponseError } from 'mcp-drawbridge/providers';
import { decodeText, offsetArgument, replaceOnce, textPage } from 'mcp-drawbridge/reading';
import * as z from 'zod';
import { repository } from './repositories.ts';

const MAX_BYTES = 16 * 1024 * 1024;
/** GitHub lists no more of a directory, and does not say so. */
const MAX_ENTRIES = 1000;
const TYPES: Record<string, string> = { blob: 'file', tree: 'dir', commit: 'submodule' };

interface Entry {
  type: string;
  path: string;
  sha: string;
  size: number;
  encoding?: 'base64' | 'none';
  content?: string;
  html_url: string;
}

interface Tree {
  tree: Entry[];
  truncated?: boolean;
}

type Place = { owner: string; repo: string; path: string };

function contents({ path, ...repo }: Place, ref?: string): [string, { params: Place; query: { ref?: string } }] {
  const params = { ...repo, path: path.replace(/^\.?\/|^\.$|\/$/g, '') };
  return [`/repos/{owner}/{repo}/contents${params.path && '/{+path}'}`, { params, query: { ref } }];
}

/** A file of over 1 MB comes without its content. */
async function bytesOf(api: Api, file: Entry, place: Place, ref?: string): Promise<Uint8Array | undefined> {
  if (file.encoding === 'base64') return Buffer.from(file.content ?? '', 'base64');
  if (!(file.encoding === 'none' && file.size <= MAX_BYTES)) return undefined;
  const [route, options] = contents(place, ref);
  return api.get(route, { ...options, headers: { accept: 'application/vnd.github.raw+json' }, responseType: 'bytes' });
}

async function wholeDirectory(api: Api, place: Place, ref?: string): Promise<Tree> {
  const [route, { params, query }] = contents(place, ref);
  const { sha } = await api.get<Entry>(route, {
    params,
    query,
    headers: { accept: 'application/vnd.github.object+json' },
  });
  const { tree, truncated } = await api.get<Tree>('/repos/{owner}/{repo}/git/trees/{sha}', {
    params: { ...params, sha },
  });
  const prefix = params.path && `${params.path}/`;
  const entries = tree.map((entry) => ({ ...entry, type: TYPES[entry.type] ?? entry.type, path: prefix + entry.path }));
  return { tree: entries, truncated };
}

export const readFile = defineTool(
  {
    name: 'read_file',
    title: 'Read a file',
    description: 'Reads a text file of up to 16 MiB in a repository, or lists a directory.',
    schema: z.object({
      ...repository,
      path: z.string().default('').describe('Such as src/index.ts. Leave it out for the top directory'),
      ref: z.string().optional().describe('A branch, tag or commit. The default branch unless set'),
      offset: offsetArgument,
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ ref, offset, ...place }, { api }) => {
    const found = await api.get<Entry | Entry[]>(...contents(place, ref));
    if (Array.isArray(found)) {
      const { tree: all, truncated }: Tree =
        found.length < MAX_ENTRIES ? { tree: found } : await wholeDirectory(api, place, ref);
      const end = offset + MAX_ENTRIES;
      const entries = all.slice(offset, end).map(({ type, path, size }) => ({ type, path, size }));
      const incomplete = truncated ? `GitHub gives only ${all.length} of this directory's entries.` : undefined;
      return tool.json({ entries, nextOffset: end < all.length ? end : undefined, incomplete });
    }
    const bytes = await bytesOf(api, found, place, ref);
    const text = bytes && decodeText(bytes);
    if (text === undefined) {
      return tool.error(`${found.path} is not a text file of up to 16 MiB. The user can open it at ${found.html_url}`);
    }
    return tool.json({ path: found.path, ...textPage(text, offset) });
  },
);

export const commitFile = defineTool(
  {
    name: 'commit_file',
    title: 'Commit a change to a file',
    description: 'Commits a new file to a branch, or with "replace" changes one passage of an existing file.',
    schema: z.object({
      ...repository,
      branch: z.string().min(1),
      path: z.string().min(1),
      message: z.string().min(1).max(10_000).describe("The commit's message"),
      text: z.string().max(1_000_000).describe('The whole of a new file, or what takes the place of the passage'),
      replace: z.string().min(1).optional().describe('The passage, exactly. It must occur once'),
    }),
    annotations: { destructiveHint: true },
  },
  async ({ branch, message, text, replace, ...place }, { api }) => {
    const [route, options] = contents(place, branch);
    let [whole, sha]: [string, string?] = [text];
    if (replace) {
      const file = await api.get<Entry>(route, options);
      const bytes = await bytesOf(api, file, place, branch);
      if (!bytes || !isUtf8(bytes)) return tool.error(`${place.path} is not a UTF-8 text file of up to 16 MiB.`);
      // A symbolic link is read as its target, whose text must not take the link's place.
      if (file.path !== options.params.path) return tool.error(`${place.path} is a link to ${file.path}. Change that.`);
      // With the sha, GitHub refuses the change if someone else's came first.
      [whole, sha] = [replaceOnce(Buffer.from(bytes).toString(), replace, text), file.sha];
    }
    const change = { branch, message, sha, content: Buffer.from(whole).toString('base64') };
    const { commit } = await api.put<{ commit: Entry }>(route, change, { params: options.params }).catch((error) => {
      const exists =
        error instanceof ApiResponseError && error.status === 422 && /sha\W+wasn't supplied/.test(error.message);
      throw exists ? new UserError(`${place.path} exists. To change it, name a passage with "replace".`) : error;
    });
    return tool.json({ sha: commit.sha, url: commit.html_url });
  },
);
