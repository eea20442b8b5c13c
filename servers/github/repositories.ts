import { defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';

const PAGE_CHARACTERS = 40_000;

export const repository = {
  owner: z.string().min(1).describe('The user or organization that owns the repository'),
  repo: z.string().min(1).describe("The repository's name, without its owner"),
};

interface Repository {
  full_name: string;
  description: string | null;
  private: boolean;
  language: string | null;
  pushed_at: string | null;
  html_url: string;
}

interface Entry {
  type: 'file' | 'dir' | 'symlink' | 'submodule';
  path: string;
  size: number;
  encoding?: 'base64' | 'none';
  content?: string;
  html_url: string;
}

export const listRepos = defineTool(
  {
    name: 'list_repos',
    description: 'Lists the repositories that the user owns or works on, most recently pushed to first.',
    schema: z.object({ limit: z.int().min(1).max(300).default(30) }),
    annotations: { readOnlyHint: true },
  },
  async ({ limit }, { api }) => {
    const query = { sort: 'pushed', per_page: Math.min(limit, 100) };
    const found = await api.paginate<Repository>('/user/repos', { query, limit });
    const repositories = found.map((repo) => ({
      name: repo.full_name,
      description: repo.description,
      private: repo.private,
      language: repo.language,
      pushedAt: repo.pushed_at,
      url: repo.html_url,
    }));
    return tool.json({ repositories });
  },
);

export const readFile = defineTool(
  {
    name: 'read_file',
    description: 'Reads a text file of up to 1 MB in a repository, or lists a directory.',
    schema: z.object({
      ...repository,
      path: z.string().default('').describe('Such as src/index.ts. Leave it out for the top directory'),
      ref: z.string().optional().describe('A branch, tag or commit. The default branch unless set'),
      offset: z.int().min(0).default(0).describe('To read on in a long file: the nextOffset of the last result'),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ owner, repo, path, ref, offset }, { api }) => {
    const params = { owner, repo, path: path.replace(/^\.?\/|^\.$|\/$/g, '') };
    const route = params.path ? '/repos/{owner}/{repo}/contents/{+path}' : '/repos/{owner}/{repo}/contents';
    const found = await api.get<Entry | Entry[]>(route, { params, query: { ref } });
    if (Array.isArray(found))
      return tool.json({ entries: found.map(({ type, path, size }) => ({ type, path, size })) });

    const bytes = Buffer.from(found.content ?? '', 'base64');
    if (found.encoding !== 'base64' || bytes.includes(0)) {
      return tool.error(`${found.path} is not a text file of up to 1 MB. The user can open it at ${found.html_url}`);
    }
    const text = bytes.toString();
    const end = offset + PAGE_CHARACTERS;
    return tool.json({
      path: found.path,
      text: text.slice(offset, end),
      nextOffset: end < text.length ? end : undefined,
    });
  },
);
