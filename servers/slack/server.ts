import { defineServer, defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';
import { postMessage, readMessages, searchMessages } from './messages.ts';

interface Channel {
  id: string;
  name: string;
  is_private: boolean;
  purpose?: { value: string };
}

const listChannels = defineTool(
  {
    name: 'list_channels',
    description: 'Lists the public and private channels that the user is in, with the ids that the other tools take.',
    schema: z.object({ name: z.string().default('').describe('Only the channels whose name contains this') }),
    annotations: { readOnlyHint: true },
  },
  async ({ name }, { api }) => {
    const query = { types: 'public_channel,private_channel', exclude_archived: true, limit: 200 };
    const found = await api.paginate<Channel>('/users.conversations', { query, items: 'channels' });
    const wanted = name.replace(/^#/, '').toLowerCase();
    const channels = found
      .filter((channel) => channel.name.includes(wanted))
      .map(({ id, name, is_private, purpose }) => ({
        id,
        name,
        private: is_private,
        purpose: purpose?.value || undefined,
      }));
    return tool.json({ channels });
  },
);

export default defineServer({
  name: 'slack',
  version: '1.0.0',
  tools: [listChannels, readMessages, searchMessages, postMessage],
});
