import { defineServer, defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';
import { type Page, plainProperties, titleOf } from './properties.ts';

const PAGE_CHARACTERS = 40_000;
const ID = /[\da-f]{8}-?(?:[\da-f]{4}-?){3}[\da-f]{12}(?=\/?(?:[?#]|$))/i;

/** People paste URLs, whose path ends in the id. */
const notionId = z
  .string()
  .trim()
  .max(2000)
  .refine((text) => ID.test(text), 'Expected a Notion id, or a URL that ends in one')
  .transform((text) => ID.exec(text)?.[0] ?? text);

const limit = z.int().min(1).max(100).default(20);

interface Results {
  results: Page[];
  next_cursor: string | null;
}

const search = defineTool(
  {
    name: 'search',
    description: 'Finds pages and databases by title, among those that the user has shared with this server.',
    schema: z.object({ title: z.string().optional().describe('Leave it out for the most recently edited'), limit }),
    annotations: { readOnlyHint: true },
  },
  async ({ title, limit }, { api }) => {
    const order = title ? { query: title } : { sort: { timestamp: 'last_edited_time', direction: 'descending' } };
    const found = await api.post<Results>('/search', { ...order, page_size: limit }, { idempotent: true });
    const results = found.results.map((page) => ({
      id: page.id,
      kind: page.object === 'page' ? 'page' : 'database',
      title: titleOf(page),
      columns: page.title && Object.entries(page.properties).map(([name, { type }]) => ({ name, type })),
      editedAt: page.last_edited_time,
      url: page.url,
    }));
    return tool.json({ results });
  },
);

const readPage = defineTool(
  {
    name: 'read_page',
    description: "Reads a page's properties, and its content as Markdown.",
    schema: z.object({
      page: notionId.describe("The page's id or URL"),
      offset: z.int().min(0).default(0).describe('Where to go on in a long page: the nextOffset of the last result'),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ page, offset }, { api }) => {
    const [found, { markdown, truncated }] = await Promise.all([
      api.get<Page>('/pages/{page}', { params: { page } }),
      api.get<{ markdown: string; truncated: boolean }>('/pages/{page}/markdown', { params: { page } }),
    ]);
    const end = offset + PAGE_CHARACTERS;
    return tool.json({
      url: found.url,
      properties: plainProperties(found),
      markdown: markdown.slice(offset, end),
      nextOffset: end < markdown.length ? end : undefined,
      hasUnreadBlocks: truncated || undefined,
    });
  },
);

const queryDatabase = defineTool(
  {
    name: 'query_database',
    description: "Lists a database's rows with their properties. search gives its id and its columns.",
    schema: z.object({
      database: notionId.describe('The id that search gave. The one in its URL is another'),
      filter: z
        .record(z.string(), z.unknown())
        .optional()
        .describe('A Notion filter, such as {"property":"Status","status":{"equals":"Done"}}'),
      sorts: z.array(z.object({ property: z.string(), direction: z.enum(['ascending', 'descending']) })).optional(),
      limit,
      cursor: z.string().optional().describe('For more rows, the nextCursor of the last result'),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ database, filter, sorts, limit, cursor }, { api }) => {
    const body = { filter, sorts, page_size: limit, start_cursor: cursor };
    const found = await api.post<Results>('/data_sources/{database}/query', body, {
      params: { database },
      idempotent: true,
    });
    const rows = found.results.map((page) => ({ id: page.id, properties: plainProperties(page) }));
    return tool.json({ rows, nextCursor: found.next_cursor ?? undefined });
  },
);

const createPage = defineTool(
  {
    name: 'create_page',
    description: 'Creates a page inside another page, from Markdown.',
    schema: z.object({
      parent: notionId.describe('The id or URL of the page to put it in'),
      title: z.string().min(1).max(2000),
      markdown: z.string().max(100_000).optional(),
    }),
    annotations: { destructiveHint: false },
  },
  async ({ parent, title, markdown }, { api }) => {
    const properties = { title: { title: [{ text: { content: title } }] } };
    const { id, url } = await api.post<Page>('/pages', { parent: { page_id: parent }, properties, markdown });
    return tool.json({ id, url });
  },
);

export default defineServer({ name: 'notion', version: '1.0.0', tools: [search, readPage, queryDatabase, createPage] });
