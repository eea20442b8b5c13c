import { randomId } from '../../stores/random.ts';
import type { ClientDescription } from '../context.ts';
import { DefinitionError, RPC, RpcError, UserError } from '../errors.ts';
import { type Converters, parse, toJsonSchema } from '../schema.ts';
import { parseSpec, type SpecType } from '../spec.ts';
import { isModern } from '../versions.ts';
import { assertCanAnswer } from './capabilities.ts';
import type { Answers, Asking, Elicited, FormQuestion, Question, Root, Sample, UrlQuestion } from './types.ts';

/** The context's ways to ask the client, with every answer checked. */
export function asking(answers: Answers, client: ClientDescription, converters?: Converters): Asking {
  const asked = new Set<string>();
  const done = new Map<string, Promise<unknown>>();
  let rawRequests = 0;

  async function ask<T>(key: string, question: Question, type?: SpecType): Promise<T> {
    if (typeof key !== 'string' || key === '')
      throw new DefinitionError('A question needs a key as its first argument');
    if (asked.has(key)) throw new DefinitionError(`The key "${key}" was used for two questions. Give each its own`);
    asked.add(key);
    if (answers.obstacle) throw new UserError(answers.obstacle);
    assertCanAnswer(client, question);
    const answer = await answers.ask(key, question);
    const shaped = type ? await parseSpec(type, answer) : { value: answer };
    if ('value' in shaped) return shaped.value as T;
    // For a 2026-07-28 client, the answer is among the request's params.
    const message = invalidAnswer(key, shaped.problems);
    throw isModern(client.protocolVersion) ? new RpcError(RPC.invalidParams, message) : new UserError(message);
  }

  async function elicit(key: string, question: FormQuestion | UrlQuestion): Promise<Elicited<unknown>> {
    const params = 'url' in question ? urlParams(question, client) : await formParams(question, converters);
    const request = { method: 'elicitation/create', params };
    const { action, content } = await ask<Elicited<unknown>>(key, request, 'ElicitResult');
    if (action !== 'accept' || 'url' in question) return { action } as Elicited<unknown>;
    const form = await parse(question.schema, content ?? {});
    if ('problems' in form) throw new UserError(invalidAnswer(key, form.problems));
    return { action, content: form.value };
  }

  return {
    elicit: elicit as Asking['elicit'],

    async sample(key, request) {
      const messages = request.messages.map((message) =>
        typeof message === 'string' ? { role: 'user', content: { type: 'text', text: message } } : message,
      );
      const question = { method: 'sampling/createMessage', params: { ...request, messages } };
      const answer = await ask<Omit<Sample, 'text'>>(key, question, 'CreateMessageResultWithTools');
      const texts = [answer.content].flat().map((part) => (part.type === 'text' ? part.text : ''));
      return { ...answer, text: texts.join('') };
    },

    async roots(key = 'roots') {
      const question = { method: 'roots/list', params: {} };
      return (await ask<{ roots: Root[] }>(key, question, 'ListRootsResult')).roots;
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

const invalidAnswer = (key: string, problems: string): string =>
  `The client's answer to "${key}" is not valid: ${problems}`;

function urlParams({ message, url }: UrlQuestion, client: ClientDescription): Question['params'] {
  if (!URL.canParse(url)) throw new DefinitionError('ctx.elicit needs an absolute URL');
  return { mode: 'url', message, url, ...(!isModern(client.protocolVersion) && { elicitationId: randomId() }) };
}

async function formParams({ message, schema }: FormQuestion, converters?: Converters): Promise<Question['params']> {
  const { properties = {}, required } = toJsonSchema(schema, 'input', converters);
  for (const [name, field] of Object.entries(properties)) {
    if ('problems' in (await parseSpec('PrimitiveSchemaDefinition', field))) {
      throw new DefinitionError(`A form cannot ask for "${name}": a field is a string, number, boolean or enum`);
    }
  }
  return { mode: 'form', message, requestedSchema: { type: 'object', properties, required } };
}
