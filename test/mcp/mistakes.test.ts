import { definePrompt, defineResource, defineTool, resource, tool } from 'mcp-drawbridge';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { ERAS, EVERY_CAPABILITY, mcpWorld, said } from './world.ts';

const schema = z.object({ name: z.string() });
const form = { message: 'Who?', schema };
const handlers = {
  capabilities: EVERY_CAPABILITY,
  elicit: () => ({ action: 'accept', content: { name: 'Ada' } }),
  sample: ({ messages }) => ({ role: 'assistant', model: 'm', content: messages[0].content }),
};

describe.each(ERAS)("an author's guess, with a client on %s", (version) => {
  async function run(guess) {
    const it = defineTool({ name: 'it' }, async (_input, ctx) => tool.json(await guess(ctx)));
    const world = mcpWorld({ streaming: true, tools: [it] });
    const result = await (await world.connect(version, handlers)).callTool({ name: 'it' });
    return { isError: result.isError, text: said(result), logs: world.logs() };
  }

  it.each([
    ['elicit without a key', (ctx) => ctx.elicit(form), "ctx.elicit('key', { message, schema })"],
    [
      'elicit with a message and a schema',
      (ctx) => ctx.elicit('Who?', schema),
      "ctx.elicit('key', { message, schema })",
    ],
    ['elicit without a schema', (ctx) => ctx.elicit('ok', { message: 'Sure?' }), 'z.object({})'],
    ['sample without a key', (ctx) => ctx.sample({ messages: ['Hi'], maxTokens: 9 }), "ctx.sample('key', {"],
    ['sample without maxTokens', (ctx) => ctx.sample('hi', { messages: ['Hi'] }), 'maxTokens: Invalid input'],
    ['request with only a method', (ctx) => ctx.request('ping'), 'ctx.request({ method, params })'],
    ['once without a key', (ctx) => ctx.once(() => 1), "ctx.once('key', () =>"],
    ['a question inside once', (ctx) => ctx.once('all', () => ctx.elicit('who', form)), 'inside ctx.once("all")'],
  ])('is told what to write: %s', async (_name, guess, advice) => {
    expect(await run(guess)).toMatchObject({ isError: true, text: expect.stringContaining(advice) });
  });

  it('may ask beside unfinished `once` work, and give a sampled message as text', async () => {
    const { text } = await run(async (ctx) => {
      const request = { messages: [{ role: 'user', content: 'Hi' }], maxTokens: 9 };
      const [one, sample] = await Promise.all([ctx.once('one', async () => 1), ctx.sample('hi', request)]);
      return [one, sample.text];
    });
    expect(text).toBe('[1,"Hi"]');
  });

  it.each([
    ['a log without a level', (ctx) => ctx.log('Started'), "ctx.log('info', data)"],
    ['progress as an object', (ctx) => ctx.progress({ progress: 1 }), 'ctx.progress(done, total, message)'],
  ])("finds %s in the server's log, and the call succeeds", async (_name, guess, advice) => {
    expect(await run(guess)).toMatchObject({ isError: undefined, logs: expect.stringContaining(advice) });
  });

  it('is told which helper makes a result', async () => {
    const client = await mcpWorld({
      tools: [defineTool({ name: 'it' }, () => tool.media('AQID', 'image/png'))],
      prompts: [definePrompt({ name: 'it' }, () => 'Hello')],
      resources: [defineResource({ name: 'it', uri: 'x://it' }, () => resource.text('Hello'))],
    }).connect(version);
    expect(said(await client.callTool({ name: 'it' }))).toContain("tool.media('image', data, mimeType)");
    await expect(client.getPrompt({ name: 'it' })).rejects.toThrow('prompt.message(text)');
    await expect(client.readResource({ uri: 'x://it' })).rejects.toThrow('resource.text(uri, text)');
  });
});
