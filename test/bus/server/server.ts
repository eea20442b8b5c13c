import { defineServer, defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';

const touch = defineTool(
  {
    name: 'touch',
    description: 'Reports a resource as updated',
    schema: z.object({ uri: z.string(), to: z.enum(['user', 'everyone']).optional() }),
  },
  async ({ uri, to }, ctx) => {
    await ctx.notify.resourceUpdated(uri, { to });
    return tool.text('Touched');
  },
);

export default defineServer({ name: 'bus', version: '1.0.0', tools: [touch] });
