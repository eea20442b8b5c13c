import { defineTool, tool } from 'mcp-drawbridge';
import { listArguments, listPage } from 'mcp-drawbridge/reading';
import * as z from 'zod';
import { JIRA, project } from './jira.ts';
import { describeField, type Field } from './jira-fields.ts';
import { offsetPage } from './lists.ts';
import { findSite, site } from './site.ts';

const ISSUE_TYPES = `${JIRA}/issue/createmeta/{project}/issuetypes`;

export const issueType = z.string().default('Task').describe("One of the project's issue types, such as Bug or Story");

type IssueType = { id: string; name: string };

interface Projects {
  total: number;
  values: { key: string; name: string; issueTypes?: IssueType[] }[];
}

interface User {
  accountId: string;
  displayName: string;
  emailAddress?: string;
}

export const listProjects = defineTool(
  {
    name: 'list_projects',
    title: 'List Jira projects',
    description: 'Lists the Jira projects that the user can see, with their keys and issue types.',
    schema: z.object({
      name: z.string().optional().describe('Part of a name or key'),
      ...listArguments({ default: 50 }),
      site,
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ name, site, ...list }, { api, user }) => {
    const params = { cloudId: findSite(user, site).cloudId };
    const { items, nextCursor } = await listPage(list, async (startAt = '0', maxResults) => {
      const query = { query: name, expand: 'issueTypes', startAt, maxResults };
      const { values, total } = await api.get<Projects>(`${JIRA}/project/search`, { params, query });
      return offsetPage(startAt, values, total);
    });
    const projects = items.map(({ key, name, issueTypes }) => ({
      key,
      name,
      types: issueTypes?.map((type) => type.name),
    }));
    return tool.json({ projects, nextCursor });
  },
);

export const listFields = defineTool(
  {
    name: 'list_fields',
    title: "List an issue type's fields",
    description: 'Lists the fields that create_issue can set for an issue type: which are required, and their choices.',
    schema: z.object({ project, type: issueType, ...listArguments({ default: 50 }), site }),
    annotations: { readOnlyHint: true },
  },
  async ({ project, type, site, ...list }, { api, user }) => {
    const place = { cloudId: findSite(user, site).cloudId, project: project.toUpperCase() };
    const types = await api.paginate<IssueType>(ISSUE_TYPES, { params: place, items: 'issueTypes' });
    const id = types.find(({ name }) => name.toLowerCase() === type.toLowerCase())?.id;
    if (!id && types.hasMore) {
      return tool.error(`${type} is not among the project's first ${types.length} types, and no more are read.`);
    }
    if (!id) return tool.error(`The project has no type ${type}. It has: ${types.map(({ name }) => name).join(', ')}`);
    const { items, nextCursor } = await listPage(list, async (startAt = '0', maxResults) => {
      const { fields, total } = await api.get<{ fields: (Field & { fieldId: string })[]; total: number }>(
        `${ISSUE_TYPES}/{id}`,
        {
          params: { ...place, id },
          query: { startAt, maxResults },
        },
      );
      return offsetPage(startAt, fields, total);
    });
    return tool.json({ fields: items.map((field) => describeField(field.fieldId, field)), nextCursor });
  },
);

export const searchUsers = defineTool(
  {
    name: 'search_users',
    title: 'Find people in Jira',
    description: 'Finds people by name or email address, with the account ids that an assignee is named by.',
    schema: z.object({
      name: z.string().min(1).describe('The start of a name or an address'),
      ...listArguments(),
      site,
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ name, site, ...list }, { api, user }) => {
    const params = { cloudId: findSite(user, site).cloudId };
    const { items, nextCursor } = await listPage(list, async (startAt = '0', maxResults) => {
      const found = await api.get<User[]>(`${JIRA}/user/search`, {
        params,
        query: { query: name, startAt, maxResults },
      });
      // Jira gives no total here, so a full page may have another after it.
      return offsetPage(startAt, found, found.length < maxResults ? 0 : Number.POSITIVE_INFINITY);
    });
    const users = items.map(({ accountId, displayName, emailAddress }) => ({
      accountId,
      name: displayName,
      email: emailAddress,
    }));
    return tool.json({ users, nextCursor });
  },
);
