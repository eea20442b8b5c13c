import { defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';
import { identifier, type Nodes, teamKey } from './queries.ts';

/** In the order of Linear's numbers for them. */
const PRIORITIES = ['none', 'urgent', 'high', 'medium', 'low'] as const;

const markdown = z.string().min(1).max(100_000).describe('In Markdown');

export const createIssue = defineTool(
  {
    name: 'create_issue',
    description: "Creates an issue in a team, under the user's name.",
    schema: z.object({
      team: teamKey,
      title: z.string().min(1).max(255),
      description: markdown.optional(),
      priority: z.enum(PRIORITIES).default('none'),
      assignToMe: z.boolean().default(false),
    }),
    annotations: { destructiveHint: false },
  },
  async ({ team, title, description, priority, assignToMe }, { api }) => {
    const { teams, viewer } = await api.graphql<{ teams: Nodes<{ id: string }>; viewer: { id: string } }>(
      'query ($team: String!) { teams(filter: { key: { eqIgnoreCase: $team } }) { nodes { id } } viewer { id } }',
      { team },
    );
    const teamId = teams.nodes[0]?.id;
    if (!teamId) return tool.error(`No team has the key ${team}. list_teams gives the keys.`);
    const assigneeId = assignToMe ? viewer.id : undefined;
    const { issueCreate } = await api.graphql<{ issueCreate: { issue: { identifier: string; url: string } | null } }>(
      'mutation ($input: IssueCreateInput!) { issueCreate(input: $input) { issue { identifier url } } }',
      { input: { teamId, title, description, priority: PRIORITIES.indexOf(priority), assigneeId } },
    );
    return issueCreate.issue ? tool.json(issueCreate.issue) : tool.error('Linear did not create the issue.');
  },
);

export const addComment = defineTool(
  {
    name: 'add_comment',
    description: "Comments on an issue under the user's name.",
    schema: z.object({ identifier, body: markdown }),
    annotations: { destructiveHint: false },
  },
  async ({ identifier, body }, { api }) => {
    const { commentCreate } = await api.graphql<{ commentCreate: { comment: { url: string } } }>(
      'mutation ($input: CommentCreateInput!) { commentCreate(input: $input) { comment { url } } }',
      { input: { issueId: identifier, body } },
    );
    return tool.json(commentCreate.comment);
  },
);
