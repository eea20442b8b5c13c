import { defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';

const SUMMARY = 'identifier title priorityLabel updatedAt url state { name } assignee { name }';

export const identifier = z.string().min(1).describe("The issue's identifier, such as ENG-42");
export const teamKey = z.string().min(1).describe("A team's key, such as ENG, from list_teams");

export type Nodes<T> = { nodes: T[] };
type Named = { name: string };

interface Summary {
  identifier: string;
  title: string;
  priorityLabel: string;
  updatedAt: string;
  url: string;
  state: Named;
  assignee: Named | null;
}

interface Issue extends Summary {
  description: string | null;
  project: Named | null;
  labels: Nodes<Named>;
  comments: Nodes<{ body: string; createdAt: string; user: Named | null }> & { pageInfo: { hasNextPage: boolean } };
}

const summarize = ({ identifier, title, state, priorityLabel, assignee, updatedAt, url }: Summary): object => ({
  identifier,
  title,
  state: state.name,
  priority: priorityLabel,
  assignee: assignee?.name,
  updatedAt,
  url,
});

export const listTeams = defineTool(
  {
    name: 'list_teams',
    description: "Lists the workspace's teams, with the keys that the other tools take.",
    schema: z.object({}),
    annotations: { readOnlyHint: true },
  },
  async (_input, { api }) => {
    const { teams } = await api.graphql<{ teams: Nodes<Named & { key: string }> }>(
      '{ teams(first: 250) { nodes { key name } } }',
    );
    return tool.json({ teams: teams.nodes });
  },
);

export const searchIssues = defineTool(
  {
    name: 'search_issues',
    description: 'Searches issues by text, best match first. Without text, lists the most recently updated.',
    schema: z.object({
      text: z.string().max(500).optional(),
      team: teamKey.optional(),
      assignedToMe: z.boolean().default(false),
      includeClosed: z.boolean().default(false).describe('Also completed and canceled issues'),
      limit: z.int().min(1).max(100).default(20),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ text, team, assignedToMe, includeClosed, limit }, { api }) => {
    const filter = {
      team: team && { key: { eqIgnoreCase: team } },
      assignee: assignedToMe ? { isMe: { eq: true } } : undefined,
      state: includeClosed ? undefined : { type: { nin: ['completed', 'canceled'] } },
    };
    // The user's text travels in variables, never in the query.
    const query = text
      ? `query ($text: String!, $filter: IssueFilter, $limit: Int) {
          issues: searchIssues(term: $text, filter: $filter, first: $limit) { nodes { ${SUMMARY} } }
        }`
      : `query ($filter: IssueFilter, $limit: Int) {
          issues(filter: $filter, first: $limit, orderBy: updatedAt) { nodes { ${SUMMARY} } }
        }`;
    const { issues } = await api.graphql<{ issues: Nodes<Summary> }>(query, { text, filter, limit });
    return tool.json({ issues: issues.nodes.map(summarize) });
  },
);

export const getIssue = defineTool(
  {
    name: 'get_issue',
    description: 'Reads an issue, with its description and up to 50 of its comments.',
    schema: z.object({ identifier }),
    annotations: { readOnlyHint: true },
  },
  async (variables, { api }) => {
    const { issue } = await api.graphql<{ issue: Issue }>(
      `query ($identifier: String!) {
        issue(id: $identifier) {
          ${SUMMARY} description project { name } labels { nodes { name } }
          comments(first: 50) { nodes { body createdAt user { name } } pageInfo { hasNextPage } }
        }
      }`,
      variables,
    );
    return tool.json({
      ...summarize(issue),
      project: issue.project?.name,
      labels: issue.labels.nodes.map(({ name }) => name),
      description: issue.description,
      comments: issue.comments.nodes.map(({ user, createdAt, body }) => ({ author: user?.name, createdAt, body })),
      hasMoreComments: issue.comments.pageInfo.hasNextPage,
    });
  },
);
