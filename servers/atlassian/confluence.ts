import { defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';
import { toText } from './document.ts';
import { quoted, words } from './query.ts';
import { findSite, site } from './site.ts';

// A full URL, because the preset's paths start at Jira.
const WIKI = 'https://api.atlassian.com/ex/confluence/{cloudId}/wiki';
const PAGE_CHARACTERS = 40_000;

interface Match {
  content: { id: string; title: string };
  excerpt: string;
  resultGlobalContainer?: { title: string };
  lastModified: string;
  url: string;
}

interface Page {
  title: string;
  body: { atlas_doc_format?: { value: string } };
  _links: { webui: string };
}

export const searchPages = defineTool(
  {
    name: 'search_pages',
    description: 'Searches Confluence pages, best match first. Gives excerpts; read_page gives the text.',
    schema: z.object({
      text: z.string().min(1).max(500).describe('Plain words'),
      space: z.string().optional().describe("A space's key, such as ENG"),
      limit: z.int().min(1).max(50).default(10),
      site,
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ text, space, limit, site }, { api, user }) => {
    const { cloudId, url } = findSite(user, site);
    const cql = `type = page AND text ~ ${words(text)}${space ? ` AND space = ${quoted(space)}` : ''}`;
    const { results } = await api.get<{ results: Match[] }>(`${WIKI}/rest/api/search`, {
      params: { cloudId },
      query: { cql, limit },
    });
    const pages = results.map((match) => ({
      id: match.content.id,
      title: match.content.title,
      space: match.resultGlobalContainer?.title,
      excerpt: match.excerpt.replace(/@@@(end)?hl@@@/g, ''),
      modifiedAt: match.lastModified,
      url: `${url}/wiki${match.url}`,
    }));
    return tool.json({ pages });
  },
);

export const readPage = defineTool(
  {
    name: 'read_page',
    description: 'Reads a Confluence page as text.',
    schema: z.object({
      id: z.string().min(1).describe("From search_pages, or the number after /pages/ in the page's URL"),
      offset: z.int().min(0).default(0).describe('The nextOffset of the last result, if the page is long'),
      site,
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ id, offset, site }, { api, user }) => {
    const { cloudId, url } = findSite(user, site);
    const page = await api.get<Page>(`${WIKI}/api/v2/pages/{id}`, {
      params: { cloudId, id },
      query: { 'body-format': 'atlas_doc_format' },
    });
    const text = toText(JSON.parse(page.body.atlas_doc_format?.value || 'null'));
    const end = offset + PAGE_CHARACTERS;
    return tool.json({
      title: page.title,
      url: `${url}/wiki${page._links.webui}`,
      text: text.slice(offset, end),
      nextOffset: end < text.length ? end : undefined,
    });
  },
);
