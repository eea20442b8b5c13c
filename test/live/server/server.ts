import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { defineResource, defineServer, defineTool, resource, tool } from 'mcp-drawbridge';
import * as z from 'zod';

const instance = randomUUID();

const tools = [
  defineTool({ name: 'whoami' }, async (_input, ctx) => tool.json(await ctx.api.get('/me'))),
  defineTool({ name: 'change', scopes: ['write'] }, () => tool.text('Changed')),
  defineTool({ name: 'state' }, (_input, ctx) => {
    for (const level of ['info', 'error'] as const) ctx.log(level, level);
    return tool.json({ instance, client: ctx.client.info?.name });
  }),
  defineTool({ name: 'touch', schema: z.object({ uri: z.string() }) }, ({ uri }, ctx) => {
    ctx.notify.resourceUpdated(uri);
    return tool.text('Touched');
  }),
  defineTool({ name: 'ask' }, async (_input, ctx) => {
    const { content } = await ctx.elicit('topic', { message: 'Topic?', schema: z.object({ topic: z.string() }) });
    const { text } = await ctx.sample('poem', { messages: [`A poem on ${content?.topic}`], maxTokens: 50 });
    return tool.json([text, await ctx.roots()]);
  }),
  defineTool({ name: 'gated' }, async (_input, ctx) => {
    ctx.progress(1);
    return tool.json(await ctx.api.get('/me'));
  }),
  defineTool({ name: 'hang' }, async (_input, ctx) => {
    ctx.progress(1);
    await once(ctx.signal, 'abort');
    console.log(`hang ended: ${ctx.signal.reason.message}`);
    return tool.text('Stopped');
  }),
];

export default defineServer({
  name: 'live',
  version: '1.0.0',
  streaming: process.env.DOOR === 'streaming' && { maxSeconds: 120 },
  tools,
  resources: [defineResource({ name: 'inbox', uri: 'notes://inbox' }, (uri) => resource.text(uri, 'Inbox'))],
});
