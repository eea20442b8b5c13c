import { defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';
import { repository } from './repositories.ts';

const COMMENTS_PER_PAGE = 20;

const issue = { ...repository, number: z.int().positive().describe('The number of the issue or pull request') };
const markdown = z.string().max(65_536).describe('In GitHub-flavored Markdown');

interface Post {
  body: string | null;
  user: { login: string } | null;
  created_at: string;
  html_url: string;
}

interface Issue extends Post {
  number: number;
  title: string;
  state: string;
  labels: { name: string }[];
  assignees?: { login: string }[] | null;
  comments: number;
  updated_at: string;
  repository_url: string;
  pull_request?: object;
}

const summarize = (issue: Issue): object => ({
  repository: issue.repository_url.split('/').slice(-2).join('/'),
  number: issue.number,
  kind: issue.pull_request ? 'pull request' : 'issue',
  title: issue.title,
  state: issue.state,
  author: issue.user?.login,
  assignees: issue.assignees?.map(({ login }) => login),
  labels: issue.labels.map(({ name }) => name),
  updatedAt: issue.updated_at,
  url: issue.html_url,
});

export const searchIssues = defineTool(
  {
    name: 'search_issues',
    description: 'Searches issues or pull requests. Gives titles and states; get_issue gives the discussion.',
    schema: z.object({
      query: z.string().min(1).describe('GitHub search syntax, such as: crash repo:acme/app is:open assignee:@me'),
      kind: z.enum(['issue', 'pr']).default('issue').describe('Used unless the query has is:issue or is:pr'),
      limit: z.int().min(1).max(100).default(20),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ query, kind, limit }, { api }) => {
    // A GitHub App's token may not search both kinds at once.
    const q = /\b(is|type):(issue|pr|pull-request)\b/.test(query) ? query : `${query} is:${kind}`;
    const found = await api.get<{ total_count: number; items: Issue[] }>('/search/issues', {
      query: { q, per_page: limit },
    });
    return tool.json({ total: found.total_count, issues: found.items.map(summarize) });
  },
);

export const getIssue = defineTool(
  {
    name: 'get_issue',
    description: `Reads an issue or pull request, with its comments, oldest first and ${COMMENTS_PER_PAGE} to a page.`,
    schema: z.object({ ...issue, page: z.int().min(1).default(1).describe('The page of comments') }),
    annotations: { readOnlyHint: true },
  },
  async ({ page, ...params }, { api }) => {
    const query = { page, per_page: COMMENTS_PER_PAGE };
    const [found, comments] = await Promise.all([
      api.get<Issue>('/repos/{owner}/{repo}/issues/{number}', { params }),
      api.get<Post[]>('/repos/{owner}/{repo}/issues/{number}/comments', { params, query }),
    ]);
    return tool.json({
      ...summarize(found),
      body: found.body,
      comments: comments.map(({ user, created_at, body }) => ({ author: user?.login, createdAt: created_at, body })),
      nextPage: found.comments > page * COMMENTS_PER_PAGE ? page + 1 : undefined,
    });
  },
);

export const createIssue = defineTool(
  {
    name: 'create_issue',
    description: "Opens an issue under the user's name. Search first, to avoid a duplicate.",
    schema: z.object({
      ...repository,
      title: z.string().min(1).max(256),
      body: markdown.optional(),
      labels: z.array(z.string()).max(100).optional(),
    }),
    annotations: { destructiveHint: false },
  },
  async ({ owner, repo, ...fields }, { api }) =>
    tool.json(summarize(await api.post<Issue>('/repos/{owner}/{repo}/issues', fields, { params: { owner, repo } }))),
);

export const addComment = defineTool(
  {
    name: 'add_comment',
    description: "Comments on an issue or pull request under the user's name. Its subscribers are notified.",
    schema: z.object({ ...issue, body: markdown.min(1) }),
    annotations: { destructiveHint: false },
  },
  async ({ body, ...params }, { api }) => {
    const comment = await api.post<Post>('/repos/{owner}/{repo}/issues/{number}/comments', { body }, { params });
    return tool.json({ url: comment.html_url });
  },
);
