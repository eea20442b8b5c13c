import { defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';

interface DriveItem {
  name: string;
  size: number;
  folder?: object;
  lastModifiedDateTime: string;
  webUrl: string;
}

export const searchFiles = defineTool(
  {
    name: 'search_files',
    description: "Searches the user's OneDrive by name and content, and gives links to the files.",
    schema: z.object({ text: z.string().trim().min(1).max(500), limit: z.int().min(1).max(100).default(20) }),
    annotations: { readOnlyHint: true },
  },
  async ({ text, limit }, { api }) => {
    const found = await api.paginate<DriveItem>("/me/drive/root/search(q='{text}')", {
      // Inside an OData string, a quote is written twice.
      params: { text: text.replaceAll("'", "''") },
      query: { $select: 'name,size,folder,lastModifiedDateTime,webUrl', $top: limit },
      limit,
    });
    const files = found.map((item) => ({
      name: item.name,
      kind: item.folder ? 'folder' : 'file',
      bytes: item.size,
      modifiedAt: item.lastModifiedDateTime,
      url: item.webUrl,
    }));
    return tool.json({ files });
  },
);
