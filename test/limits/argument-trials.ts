import { defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';
import { rpc } from '../support/sign-in.ts';
import { inRounds, list, nested, onBridge, type Setting, said, serving } from './trial.ts';

const taking = (setting: Setting, schema: object) =>
  serving(setting, { tools: [defineTool({ name: 'take', schema }, () => tool.text('taken'))] });

/** Gives what the tool says to a value that is repaired, and then to one beyond the limit. */
const repairing =
  (schemaFor: (size: number) => z.ZodType, valueFor: (size: number) => unknown, sizes: number[]) =>
  async (setting: Setting) => {
    const answers: string[] = [];
    for (const size of sizes) {
      answers.push(
        await said(taking(setting, z.object({ value: schemaFor(size) })), 'take', { value: valueFor(size) }),
      );
    }
    return answers.join(', then ');
  };

const LEFT_ALONE = /^result: taken, then error: Invalid arguments.*value/s;
const tree = z.lazy(() => z.array(tree));
const choices = (count: number) => z.union(list(count, (at) => z.object({ [`field${at}`]: z.number() })));

export const ARGUMENT_TRIALS = onBridge([
  {
    name: 'repair: JSON texts of 200,000 values',
    run: repairing(
      () => z.array(z.array(z.number())),
      (size) => list(size, (at) => JSON.stringify(list(1000, () => at))),
      [2, 200],
    ),
    answer: LEFT_ALONE,
  },
  {
    name: 'repair: wrong values that fill the body',
    run: repairing(
      () => z.array(z.number()),
      (size) => list(size, String),
      [2, 99_000],
    ),
    answer: LEFT_ALONE,
    isSlow: true,
  },
  { name: 'repair: JSON text nested 1,000 deep', run: repairing(() => tree, nested, [10, 1000]), answer: LEFT_ALONE },
  {
    name: 'repair: 5,000,000 steps',
    run: repairing(
      () => z.union(list(100, (at) => z.object({ kind: z.literal(at), numbers: z.array(z.number()) }))),
      (size) => ({ kind: '0', numbers: list(size, Number) }),
      [10, 50_000],
    ),
    answer: LEFT_ALONE,
    isSlow: true,
  },
  {
    name: 'repair: 10,000 forms of one value',
    run: repairing(
      (size) => z.intersection(choices(size), choices(size)),
      () => '{"field0":1}',
      [2, 100],
    ),
    answer: LEFT_ALONE,
  },
  {
    name: 'a listed schema whose references take 50,000 copies',
    async run(setting) {
      const level = (at: number) => ({
        properties: { a: { $ref: `#/$defs/d${at + 1}` }, b: { $ref: `#/$defs/d${at + 1}` } },
      });
      const $defs = { ...Object.fromEntries(list(15, (at) => [`d${at}`, level(at)])), d15: { type: 'string' } };
      const server = taking(setting, { type: 'object', ...level(-1), $defs });
      const { status, text } = await rpc(server, server.accessToken, 'tools/list');
      return { status, text: `${Math.ceil(text.length / 1000)} kB: ${text}` };
    },
    answer: /^200 \d kB: .*"\$ref"/,
  },
  {
    name: 'a question that is different 30 times',
    run(setting) {
      let runs = 0;
      const schema = z.object({ isSure: z.boolean() });
      const ask = defineTool({ name: 'ask' }, async (_, ctx) =>
        tool.json(await ctx.elicit('sure', { message: `Sure of ${Math.min(runs++, 30)}?`, schema })),
      );
      return inRounds(serving(setting, { tools: [ask] }), 'ask', { action: 'accept', content: { isSure: true } });
    },
    answer: /^200 after 5 rounds: .*is different each time/,
  },
]);
