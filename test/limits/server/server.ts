import { setTimeout as wait } from 'node:timers/promises';
import { defineResource, defineServer, defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';

const sized = (name: string, run) =>
  defineTool({ name, description: name, schema: z.object({ size: z.number() }) }, async ({ size }, ctx) =>
    tool.text((await run(size, ctx)) ?? 'done'),
  );
const pathed = (name: string, run) =>
  defineTool({ name, description: name, schema: z.object({ path: z.string() }) }, async ({ path }, ctx) =>
    tool.json(await run(path, ctx)),
  );

/** A repeated text takes no memory until something reads it. */
function solidText(size: number) {
  const text = 'x'.repeat(size);
  return /y/.test(text) ? '' : text;
}

export const tools = [
  sized('result', solidText),
  defineTool({ name: 'image', schema: z.object({ size: z.number() }) }, ({ size }) =>
    tool.media('image', solidText(size), 'image/png'),
  ),
  sized('notify', (size, ctx) => ctx.notify.resourceUpdated(`notes://${'x'.repeat(size)}`)),
  sized('log', (size, ctx) => {
    for (let sent = 0; sent < size; sent += 1000) ctx.log('error', 'x'.repeat(1000));
  }),
  sized('sleep', (size, ctx) => wait(size, 'woke', { signal: ctx.signal })),
  sized('remember', async (size, ctx) => {
    await ctx.once('large', async () => 'x'.repeat(size));
    return ctx.elicit('sure', { message: 'Sure?', schema: z.object({ isSure: z.boolean() }) });
  }),
  pathed('get', (path, ctx) => ctx.api.get(path)),
  pathed('pages', (path, ctx) => ctx.api.paginate(path)),
  defineTool({ name: 'names', description: 'A list', schema: z.object({ names: z.array(z.string()) }) }, ({ names }) =>
    tool.json(names.length),
  ),
];

const resources = [defineResource({ name: 'note', uri: 'notes://0' }, () => undefined)];

export default defineServer({ name: 'acme', version: '1.0.0', tools, resources });
