import { defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';
import { fromText, type Node, toText } from './document.ts';
import { quoted, words } from './query.ts';
import { findSite, site } from './site.ts';

const JIRA = '/rest/api/3';
const SUMMARY_FIELDS = 'summary,status,issuetype,priority,assignee,updated';
const MAX_COMMENTS = 20;

const key = z.string().min(1).describe("The issue's key, such as OPS-42");
const project = z.string().min(1).describe("The project's key, such as OPS");
const plainText = z.string().min(1).max(30_000).describe('Plain text');

type Named = { name: string } | null;
type Person = { displayName: string } | null;

interface Issue {
  key: string;
  fields: {
    summary: string;
    status: Named;
    issuetype: Named;
    priority?: Named;
    assignee: Person;
    reporter?: Person;
    labels?: string[];
    updated: string;
    description?: Node | null;
  };
}

interface Comments {
  total: number;
  comments: { author?: Person; created: string; body: Node }[];
}

const summarize = ({ key, fields }: Issue, siteUrl: string): object => ({
  key,
  summary: fields.summary,
  type: fields.issuetype?.name,
  status: fields.status?.name,
  priority: fields.priority?.name,
  assignee: fields.assignee?.displayName,
  updatedAt: fields.updated,
  url: `${siteUrl}/browse/${key}`,
});

export const searchIssues = defineTool(
  {
    name: 'search_issues',
    description:
      'Searches Jira issues, most recently updated first. With no criteria, gives those of the last 30 days.',
    schema: z.object({
      text: z.string().max(500).optional().describe('Plain words to find in summaries, descriptions and comments'),
      project: project.optional(),
      status: z.string().optional().describe('Such as In Progress'),
      assignedToMe: z.boolean().default(false),
      limit: z.int().min(1).max(100).default(20),
      site,
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ text, project, status, assignedToMe, limit, site }, { api, user }) => {
    const { cloudId, url } = findSite(user, site);
    const criteria = [
      text && `text ~ ${words(text)}`,
      project && `project = ${quoted(project)}`,
      status && `status = ${quoted(status)}`,
      assignedToMe && 'assignee = currentUser()',
    ];
    // Jira refuses a search with no criteria.
    const jql = `${criteria.filter(Boolean).join(' AND ') || 'updated >= -30d'} ORDER BY updated DESC`;
    const found = await api.paginate<Issue>(`${JIRA}/search/jql`, {
      params: { cloudId },
      query: { jql, fields: SUMMARY_FIELDS, maxResults: limit },
      items: 'issues',
      limit,
    });
    return tool.json({ issues: found.map((issue) => summarize(issue, url)) });
  },
);

export const getIssue = defineTool(
  {
    name: 'get_issue',
    description: `Reads a Jira issue, with its description and its latest ${MAX_COMMENTS} comments, newest first.`,
    schema: z.object({ key, site }),
    annotations: { readOnlyHint: true },
  },
  async ({ key, site }, { api, user }) => {
    const { cloudId, url } = findSite(user, site);
    const params = { cloudId, key };
    const [issue, { total, comments }] = await Promise.all([
      api.get<Issue>(`${JIRA}/issue/{key}`, {
        params,
        query: { fields: `${SUMMARY_FIELDS},reporter,labels,description` },
      }),
      api.get<Comments>(`${JIRA}/issue/{key}/comment`, {
        params,
        query: { orderBy: '-created', maxResults: MAX_COMMENTS },
      }),
    ]);
    return tool.json({
      ...summarize(issue, url),
      reporter: issue.fields.reporter?.displayName,
      labels: issue.fields.labels,
      description: toText(issue.fields.description),
      commentCount: total,
      comments: comments.map(({ author, created, body }) => ({
        author: author?.displayName,
        createdAt: created,
        text: toText(body),
      })),
    });
  },
);

export const createIssue = defineTool(
  {
    name: 'create_issue',
    description: 'Creates a Jira issue, with the user as its reporter.',
    schema: z.object({
      project,
      summary: z.string().min(1).max(255),
      description: plainText.optional(),
      type: z.string().default('Task').describe("One of the project's issue types, such as Bug or Story"),
      site,
    }),
    annotations: { destructiveHint: false },
  },
  async ({ project, summary, description, type, site }, { api, user }) => {
    const { cloudId, url } = findSite(user, site);
    const fields = {
      project: { key: project.toUpperCase() },
      issuetype: { name: type },
      summary,
      description: description && fromText(description),
    };
    const { key } = await api.post<{ key: string }>(`${JIRA}/issue`, { fields }, { params: { cloudId } });
    return tool.json({ key, url: `${url}/browse/${key}` });
  },
);

export const addComment = defineTool(
  {
    name: 'add_comment',
    description: "Comments on a Jira issue under the user's name. Everyone who can see the issue can read it.",
    schema: z.object({ key, text: plainText, site }),
    annotations: { destructiveHint: false },
  },
  async ({ key, text, site }, { api, user }) => {
    const { cloudId, url } = findSite(user, site);
    const params = { cloudId, key };
    const { id } = await api.post<{ id: string }>(`${JIRA}/issue/{key}/comment`, { body: fromText(text) }, { params });
    return tool.json({ url: `${url}/browse/${encodeURIComponent(key)}?focusedCommentId=${id}` });
  },
);
