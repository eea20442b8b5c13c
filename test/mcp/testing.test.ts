import { definePrompt, defineTemplate, defineTool, prompt, resource, tool } from 'mcp-drawbridge';
import { github } from 'mcp-drawbridge/providers';
import { testServer, textOf } from 'mcp-drawbridge/testing';
import { expect, it } from 'vitest';
import * as z from 'zod';
import { serverOf } from './world.ts';

const rename = defineTool(
  { name: 'rename', scopes: ['write'], schema: z.object({ id: z.string() }) },
  async ({ id }, ctx) => {
    const { content } = await ctx.elicit('title', { message: 'Title?', schema: z.object({ title: z.string() }) });
    ctx.log('debug', ctx.custom);
    ctx.progress(1, 2);
    const note = await ctx.api.patch('/notes/{id}', content, { params: { id }, query: { by: ctx.user.subject } });
    await ctx.notify.resourceUpdated(`notes://${id}`);
    return tool.json(note);
  },
);
const server = serverOf({
  pageSize: 1,
  custom: () => 'from the hook',
  tools: [rename, defineTool({ name: 'crash' }, () => JSON.parse('{'))],
  prompts: [definePrompt({ name: 'hi' }, () => prompt.message('Hi'))],
  templates: [
    defineTemplate({ name: 'note', uri: 'notes://{id}', complete: { id: (query) => [query] } }, (uri, { id }) =>
      resource.text(uri, id),
    ),
  ],
});
const answers = { title: { action: 'accept', content: { title: 'New' } } };

it('calls a tool against a fake API, and records all that it did', async () => {
  const api = { 'PATCH /notes/{id}': ({ params, body }) => ({ ...params, ...body }) };
  const client = testServer(server, { api, answers, user: { subject: 'ada' }, custom: 'from the test' });
  expect(textOf(await client.callTool('rename', { id: 'a b' }))).toBe('{"id":"a b","title":"New"}');
  expect(client).toMatchObject({
    requests: [{ method: 'PATCH', path: '/notes/a%20b', query: { by: 'ada' }, body: { title: 'New' } }],
    logs: [{ level: 'debug', data: 'from the test' }],
    progress: [{ progress: 1, total: 2 }],
    notifications: [{ params: { uri: 'notes://a b' }, to: 'user' }],
  });
});

it("uses the provider's own headers and errors", async () => {
  const api = { 'PATCH /notes/1': Response.json({ message: 'Locked' }, { status: 422 }) };
  const client = testServer(server, { api, answers, provider: github() });
  for (const _again of [1, 2]) expect(textOf(await client.callTool('rename', { id: '1' }))).toMatch(/GitHub.*Locked/s);
  expect(client.requests[0].headers.accept).toContain('github');
});

it('says what a test left out, and keeps what a handler threw', async () => {
  expect(textOf(await testServer(server).callTool('rename', { id: '1' }))).toMatch(/no answer to "title"/);
  expect(textOf(await testServer(server, { answers }).callTool('rename', { id: '1' }))).toMatch(
    /no route for PATCH \/notes\/1/,
  );
  const client = testServer(server, { auth: { scopes: [] } });
  await expect(client.callTool('rename', { id: '1' })).rejects.toThrow('needs these scopes: write');
  expect((await client.callTool('crash')).isError).toBe(true);
  expect(client.errors).toEqual([expect.any(SyntaxError)]);
});

it('lists whole lists, and reaches prompts, resources and completions', async () => {
  const client = testServer(server);
  expect((await client.listTools()).map(({ name }) => name)).toEqual(['rename', 'crash']);
  expect((await client.getPrompt('hi')).messages[0].content.text).toBe('Hi');
  expect((await client.readResource('notes://7')).contents[0].text).toBe('7');
  expect((await client.complete({ template: 'notes://{id}' }, 'id', '4')).values).toEqual(['4']);
});
