import { definePrompt, defineTool, prompt, tool } from 'mcp-drawbridge';
import * as z from 'zod';
import { named } from './content.ts';

const askName = (ctx, key = 'user_name') =>
  ctx.elicit(key, { message: 'What is your name?', schema: z.object({ name: z.string() }) });
const askModel = (ctx, key, text) => ctx.sample(key, { messages: [text], maxTokens: 100 });
const asks = (name, ask) => defineTool(named(name), async (_input, ctx) => tool.json(await ask(ctx)));

async function confirm(ctx) {
  const marker = await ctx.once('marker', () => 'state-ok');
  return {
    marker,
    ...(await ctx.elicit('confirm', { message: 'Please confirm', schema: z.object({ ok: z.boolean() }) })),
  };
}

const titled = (titles: string[]) => titles.map((title, index) => ({ const: `value${index + 1}`, title }));
const OPTIONS = ['option1', 'option2', 'option3'];

export const tools = [
  defineTool({ ...named('test_sampling'), schema: z.object({ prompt: z.string() }) }, async (input, ctx) =>
    tool.text(`LLM response: ${(await askModel(ctx, 'reply', input.prompt)).text}`),
  ),
  defineTool({ ...named('test_elicitation'), schema: z.object({ message: z.string() }) }, async ({ message }, ctx) => {
    const schema = z.object({ username: z.string(), email: z.string() });
    return tool.text(`User response: ${JSON.stringify(await ctx.elicit('user', { message, schema }))}`);
  }),
  asks('test_elicitation_sep1034_defaults', (ctx) =>
    ctx.elicit('defaults', {
      message: 'Check these',
      schema: z.object({
        name: z.string().default('John Doe'),
        age: z.int().default(30),
        score: z.number().default(95.5),
        status: z.enum(['active', 'inactive', 'pending']).default('active'),
        verified: z.boolean().default(true),
      }),
    }),
  ),
  asks('test_elicitation_sep1330_enums', (ctx) =>
    ctx.elicit('enums', {
      message: 'Choose',
      schema: {
        type: 'object',
        properties: {
          untitledSingle: { type: 'string', enum: OPTIONS },
          titledSingle: { type: 'string', oneOf: titled(['First Option', 'Second Option', 'Third Option']) },
          legacyEnum: {
            type: 'string',
            enum: ['opt1', 'opt2', 'opt3'],
            enumNames: ['Option One', 'Option Two', 'Option Three'],
          },
          untitledMulti: { type: 'array', items: { type: 'string', enum: OPTIONS } },
          titledMulti: { type: 'array', items: { anyOf: titled(['First Choice', 'Second Choice', 'Third Choice']) } },
        },
      },
    }),
  ),
  asks('test_missing_capability', (ctx) => askModel(ctx, 'reply', 'Hello')),
  asks('test_streaming_elicitation', askName),
  asks('test_input_required_result_elicitation', async (ctx) => `Hello, ${(await askName(ctx)).content?.name}!`),
  asks('test_input_required_result_sampling', (ctx) =>
    askModel(ctx, 'capital_question', 'What is the capital of France?'),
  ),
  asks('test_input_required_result_list_roots', (ctx) => ctx.roots('client_roots')),
  asks('test_input_required_result_request_state', confirm),
  asks('test_input_required_result_tampered_state', confirm),
  asks('test_input_required_result_multiple_inputs', (ctx) =>
    Promise.all([askName(ctx), askModel(ctx, 'greeting', 'Generate a greeting'), ctx.roots('client_roots')]),
  ),
  asks('test_input_required_result_multi_round', async (ctx) => [
    await askName(ctx, 'step1'),
    await ctx.elicit('step2', { message: 'What is your favorite color?', schema: z.object({ color: z.string() }) }),
  ]),
  asks('test_input_required_result_capabilities', (ctx) => {
    const { elicitation, sampling } = ctx.client.capabilities;
    return Promise.all([elicitation && askName(ctx), sampling && askModel(ctx, 'greeting', 'Generate a greeting')]);
  }),
];

export const prompts = [
  definePrompt(named('test_input_required_result_prompt'), async (_input, ctx) => {
    const question = { message: 'What context should the prompt use?', schema: z.object({ context: z.string() }) };
    return prompt.message(`Context: ${(await ctx.elicit('user_context', question)).content?.context}`);
  }),
];
