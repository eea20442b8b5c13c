import { defineServer, defineTool, tool } from 'mcp-drawbridge';
import { toolSpecs } from '../tools.ts';

export default defineServer({
  name: 'bench',
  version: '1.0.0',
  tools: toolSpecs().map(({ answer, ...described }) =>
    defineTool(described, async (input, ctx) => tool.text(answer(input, ctx.user.subject))),
  ),
});
