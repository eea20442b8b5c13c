import { defineServer, defineTool, tool } from 'mcp-drawbridge';

const whoami = defineTool(
  { name: 'whoami', description: 'Who this is, here and at Acme', annotations: { readOnlyHint: true } },
  async (_, ctx) => tool.text(`${ctx.user.subject} ${(await ctx.api.get<{ id: string }>('/me')).id}`),
);

export default defineServer({ name: 'acme', version: '1.0.0', tools: [whoami] });
