import { defineTool, tool } from 'mcp-drawbridge';
import { listArguments, listPage } from 'mcp-drawbridge/reading';
import * as z from 'zod';
import { type Connection, type Named, nextOf, PAGE, PAGE_VARIABLES, paged, pagesOf } from './connections.ts';
import { cycle, cycleFilter, person, personFilter, project, projectFilter, teamFilter, teamKey } from './look-up.ts';

export const SUMMARY = 'identifier title priorityLabel updatedAt url state { name } assignee { name }';

export const identifier = z
  .string()
  .trim()
  .min(1)
  .transform((text) => /\/issue\/([^/?#]+)/.exec(text)?.[1] ?? text)
  .describe("The issue's identifier, such as ENG-42, or its URL");

export interface Summary {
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
  dueDate: string | null;
  creator: Named | null;
  project: Named | null;
  cycle: { number: number } | null;
  labels: Connection<Named>;
  comments: Connection<{ id: string; body: string; createdAt: string; user: Named | null }>;
}

export const summarize = ({ identifier, title, state, priorityLabel, assignee, updatedAt, url }: Summary): object => ({
  identifier,
  title,
  state: state.name,
  priority: priorityLabel,
  assignee: assignee?.name,
  updatedAt,
  url,
});

export const searchIssues = defineTool(
  {
    name: 'search_issues',
    title: 'Search issues',
    description: 'Searches issues and their comments, best match first. Without text, lists the most recently updated.',
    schema: z
      .object({
        text: z.string().max(500).optional(),
        team: teamKey.optional(),
        assignedToMe: z.boolean().default(false),
        assignee: person.optional(),
        state: z.string().min(1).optional().describe('Such as In Review, or Done'),
        label: z.string().min(1).optional(),
        project: project.optional(),
        cycle: cycle.optional(),
        includeClosed: z.boolean().default(false).describe('Also completed, canceled, duplicate and archived issues'),
        ...listArguments(),
      })
      .refine(
        ({ assignedToMe, assignee }) => !(assignedToMe && assignee),
        'Give "assignedToMe" or "assignee", not both',
      ),
    annotations: { readOnlyHint: true },
  },
  async (
    { text, team, assignedToMe, assignee = assignedToMe ? 'me' : undefined, state, includeClosed, ...input },
    { api },
  ) => {
    const open = includeClosed ? undefined : { type: { nin: ['completed', 'canceled', 'duplicate'] } };
    const filter = {
      team: team && teamFilter(team),
      assignee: assignee && personFilter(assignee),
      state: state ? { name: { eqIgnoreCase: state } } : open,
      labels: input.label && { some: { name: { eqIgnoreCase: input.label } } },
      project: input.project && projectFilter(input.project),
      cycle: input.cycle && cycleFilter(input.cycle),
    };
    // The user's text travels in variables, never in the query.
    const declared = `$filter: IssueFilter, $archived: Boolean, ${PAGE_VARIABLES}`;
    const passed = `filter: $filter, includeArchived: $archived, ${PAGE}`;
    const query = text
      ? `query ($text: String!, ${declared}) { searchIssues(term: $text, includeComments: true, ${passed}) ${paged(SUMMARY)} }`
      : `query (${declared}) { issues(orderBy: updatedAt, ${passed}) ${paged(SUMMARY)} }`;
    // Linear archives closed issues by itself after some months.
    const variables = { text, filter, archived: includeClosed || state !== undefined };
    const { items, nextCursor } = await listPage(input, pagesOf(api, query, variables, summarize));
    return tool.json({ issues: items, nextCursor });
  },
);

export const getIssue = defineTool(
  {
    name: 'get_issue',
    title: 'Read an issue',
    description:
      'Reads an issue, with its description and comments. list_links gives its sub-issues and what blocks it.',
    schema: z.object({ identifier, cursor: z.string().optional().describe('For more comments: the last nextCursor') }),
    annotations: { readOnlyHint: true },
  },
  async ({ identifier, cursor }, { api }) => {
    const { issue } = await api.graphql<{ issue: Issue }>(
      `query ($identifier: String!, $after: String) {
        issue(id: $identifier) {
          ${SUMMARY} description dueDate creator { name } project { name } cycle { number }
          labels(first: 250) ${paged('name')}
          comments(first: 50, after: $after) ${paged('id body createdAt user { name }')}
        }
      }`,
      { identifier, after: cursor || undefined },
    );
    return tool.json({
      ...summarize(issue),
      creator: issue.creator?.name,
      project: issue.project?.name,
      cycle: issue.cycle?.number,
      dueDate: issue.dueDate ?? undefined,
      labels: issue.labels.nodes.map(({ name }) => name),
      hasMoreLabels: issue.labels.pageInfo.hasNextPage || undefined,
      description: issue.description,
      comments: issue.comments.nodes.map(({ id, user, createdAt, body }) => ({
        id,
        author: user?.name,
        createdAt,
        body,
      })),
      hasMoreComments: issue.comments.pageInfo.hasNextPage,
      nextCursor: nextOf(issue.comments),
    });
  },
);
