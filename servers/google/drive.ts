import { defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';

const PAGE_CHARACTERS = 40_000;

const EXPORT_TYPES: Record<string, string> = {
  'application/vnd.google-apps.document': 'text/markdown',
  'application/vnd.google-apps.spreadsheet': 'text/csv',
  'application/vnd.google-apps.presentation': 'text/plain',
};

interface File {
  id: string;
  name: string;
  mimeType: string;
  modifiedTime: string;
  webViewLink?: string;
}

/** A string in Drive's query language. */
const quoted = (text: string): string => `'${text.replace(/[\\']/g, '\\$&')}'`;

export const searchFiles = defineTool(
  {
    name: 'search_files',
    description: 'Searches Google Drive by name and content. Without text, lists the most recently changed files.',
    schema: z.object({
      text: z.string().max(500).optional().describe('Plain words, not query syntax'),
      limit: z.int().min(1).max(100).default(20),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ text, limit }, { api }) => {
    const query = {
      q: text ? `trashed = false and fullText contains ${quoted(text)}` : 'trashed = false',
      // Drive refuses to sort a full-text search.
      orderBy: text ? undefined : 'modifiedTime desc',
      fields: 'nextPageToken,files(id,name,mimeType,modifiedTime,webViewLink)',
      pageSize: limit,
      supportsAllDrives: true,
      includeItemsFromAllDrives: true,
    };
    const found = await api.paginate<File>('/drive/v3/files', { query, limit, items: 'files' });
    const files = found.map(({ id, name, mimeType, modifiedTime, webViewLink }) => ({
      id,
      name,
      mimeType,
      modifiedAt: modifiedTime,
      url: webViewLink,
    }));
    return tool.json({ files });
  },
);

export const readFile = defineTool(
  {
    name: 'read_file',
    description: 'Reads a Google Doc as Markdown, the first sheet of a Sheet as CSV, or Slides or a text file as text.',
    schema: z.object({
      id: z.string().min(1).describe("From search_files, or the part after /d/ in the file's URL"),
      offset: z.int().min(0).default(0).describe('For the rest of a long file, the nextOffset that was given'),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ id, offset }, { api }) => {
    const params = { id };
    const { name, mimeType } = await api.get<File>('/drive/v3/files/{id}', {
      params,
      query: { fields: 'name,mimeType', supportsAllDrives: true },
    });
    const exportType = EXPORT_TYPES[mimeType];
    if (!exportType && !/^text\/|[/+](json|xml|yaml)$/.test(mimeType)) {
      return tool.error(`${name} is ${mimeType}, which cannot be read as text.`);
    }
    const content = await api.get<string>(exportType ? '/drive/v3/files/{id}/export' : '/drive/v3/files/{id}', {
      params,
      query: exportType ? { mimeType: exportType } : { alt: 'media', supportsAllDrives: true },
      responseType: 'text',
    });
    // A Doc's Markdown holds its images, as megabytes of base64.
    const text = exportType ? content.replace(/<data:image\/[^<>]*>/g, '<image>') : content;
    const end = offset + PAGE_CHARACTERS;
    return tool.json({ name, text: text.slice(offset, end), nextOffset: end < text.length ? end : undefined });
  },
);
