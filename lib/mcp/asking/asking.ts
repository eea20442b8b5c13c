import { specTypeSchemas } from '@modelcontextprotocol/server';
import { randomId } from '../../stores/random.ts';
import type { ClientDescription } from '../context.ts';
import { DefinitionError, UserError } from '../errors.ts';
import { type Converters, parse, type Schema, toJsonSchema } from '../schema.ts';
import { isModern } from '../versions.ts';
import { assertCanAnswer } from './capabilities.ts';
import type { Answers, Asking, Elicited, FormQuestion, Question, Root, Sample, UrlQuestion } from './types.ts';

/** The context's ways to ask the client, with every answer checked. */
export function asking(answers: Answers, client: ClientDescription, converters?: Converters): Asking {
  const asked = new Set<string>();
  const done = new Map<string, Promise<unknown>>();
  let rawRequests = 0;

  async function ask<T>(key: string, question: Question, shape?: Schema): Promise<T> {
    if (typeof key !== 'string' || key === '')
      throw new DefinitionError('A question needs a key as its first argument');
    if (asked.has(key)) throw new DefinitionError(`The key "${key}" was used for two questions. Give each its own`);
    asked.add(key);
    if (answers.obstacle) throw new UserError(answers.obstacle);
    assertCanAnswer(client, question);
    const answer = await answers.ask(key, question);
    return (shape ? await checked(key, shape, answer) : answer) as T;
  }

  async function elicit(key: string, question: FormQuestion | UrlQuestion): Promise<Elicited<unknown>> {
    const params = 'url' in question ? urlParams(question, client) : await formParams(question, converters);
    const request = { method: 'elicitation/create', params };
    const { action, content } = await ask<Elicited<unknown>>(key, request, specTypeSchemas.ElicitResult);
    if (action !== 'accept' || 'url' in question) return { action } as Elicited<unknown>;
    return { action, content: await checked(key, question.schema, content ?? {}) };
  }

  return {
    elicit: elicit as Asking['elicit'],

    async sample(key, request) {
      const messages = request.messages.map((message) =>
        typeof message === 'string' ? { role: 'user', content: { type: 'text', text: message } } : message,
      );
      const question = { method: 'sampling/createMessage', params: { ...request, messages } };
      const answer = await ask<Omit<Sample, 'text'>>(key, question, specTypeSchemas.CreateMessageResultWithTools);
      const texts = [answer.content].flat().map((part) => (part.type === 'text' ? part.text : ''));
      return { ...answer, text: texts.join('') };
    },

    async roots(key = 'roots') {
      const question = { method: 'roots/list', params: {} };
      return (await ask<{ roots: Root[] }>(key, question, specTypeSchemas.ListRootsResult)).roots;
    },

    request: ({ method, params }) => ask(`request-${++rawRequests}`, { method, params }),

    async once<T>(key: string, work: () => T | Promise<T>): Promise<T> {
      const run = async (): Promise<unknown> => throughJson(await work());
      if (!done.has(key)) done.set(key, answers.remember?.(key, run) ?? run());
      try {
        // A copy, so that what the handler does to it is not remembered.
        return throughJson(await done.get(key)) as T;
      } catch (error) {
        done.delete(key);
        throw error;
      }
    },
  };
}

const throughJson = (value: unknown): unknown => JSON.parse(JSON.stringify({ value })).value;

async function checked(key: string, schema: Schema, answer: unknown): Promise<unknown> {
  const result = await parse(schema, answer);
  if ('problems' in result) throw new UserError(`The client's answer to "${key}" is not valid: ${result.problems}`);
  return result.value;
}

function urlParams({ message, url }: UrlQuestion, client: ClientDescription): Question['params'] {
  if (!URL.canParse(url)) throw new DefinitionError('ctx.elicit needs an absolute URL');
  return { mode: 'url', message, url, ...(!isModern(client.protocolVersion) && { elicitationId: randomId() }) };
}

async function formParams({ message, schema }: FormQuestion, converters?: Converters): Promise<Question['params']> {
  const { properties = {}, required } = toJsonSchema(schema, 'input', converters);
  for (const [name, field] of Object.entries(properties)) {
    if ('problems' in (await parse(specTypeSchemas.PrimitiveSchemaDefinition, field))) {
      throw new DefinitionError(`A form cannot ask for "${name}": a field is a string, number, boolean or enum`);
    }
  }
  return { mode: 'form', message, requestedSchema: { type: 'object', properties, required } };
}
