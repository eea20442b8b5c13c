import { defineServer, defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';
import { type Answer, answerValue, type Field, questionsIn } from './answers.ts';

const form = z.string().min(1).describe("From list_forms, or the part after /to/ in the form's URL");
const time = z.iso.datetime({ offset: true });

interface Form {
  id: string;
  title: string;
  last_updated_at?: string;
  fields?: Field[];
  _links: { display: string };
}

interface Responses {
  total_items: number;
  items: { token: string; submitted_at: string; hidden?: Record<string, string>; answers: Answer[] | null }[];
}

/** Typeform takes UTC, to the second. */
const utc = (moment?: string): string | undefined => moment && new Date(moment).toISOString().slice(0, 19);

const listForms = defineTool(
  {
    name: 'list_forms',
    description: "Lists the user's forms, most recently changed first.",
    schema: z.object({
      title: z.string().optional().describe('Only the forms whose title contains this'),
      limit: z.int().min(1).max(200).default(30),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ title, limit }, { api }) => {
    const query = { search: title, page_size: limit, sort_by: 'last_updated_at', order_by: 'desc' };
    const { total_items, items } = await api.get<{ total_items: number; items: Form[] }>('/forms', { query });
    const forms = items.map(({ id, title, last_updated_at, _links }) => ({
      id,
      title,
      updatedAt: last_updated_at,
      url: _links.display,
    }));
    return tool.json({ total: total_items, forms });
  },
);

const getForm = defineTool(
  {
    name: 'get_form',
    description: "Reads a form's questions, in order, with their choices.",
    schema: z.object({ form }),
    annotations: { readOnlyHint: true },
  },
  async (params, { api }) => {
    const { title, fields, _links } = await api.get<Form>('/forms/{form}', { params });
    const questions = questionsIn(fields).map(({ title, type, validations, properties }) => ({
      title,
      type,
      required: validations?.required ?? false,
      choices: properties?.choices?.map(({ label }) => label),
    }));
    return tool.json({ title, url: _links.display, questions });
  },
);

const listResponses = defineTool(
  {
    name: 'list_responses',
    description: "Lists a form's completed responses, newest first, with each answer beside its question.",
    schema: z.object({
      form,
      since: time.optional().describe('Such as 2026-03-01T00:00:00Z'),
      until: time.optional(),
      text: z.string().optional().describe('Only the responses that contain this phrase'),
      limit: z.int().min(1).max(100).default(25),
      cursor: z.string().optional().describe('For older responses, the nextCursor of the last result'),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ form, since, until, text, limit, cursor }, { api }) => {
    const query = {
      since: utc(since),
      until: utc(until),
      query: text,
      page_size: limit,
      before: cursor,
      response_type: 'completed',
    };
    const [{ fields }, { total_items, items }] = await Promise.all([
      api.get<Form>('/forms/{form}', { params: { form } }),
      api.get<Responses>('/forms/{form}/responses', { params: { form }, query }),
    ]);
    const titles = new Map(questionsIn(fields).map(({ id, title }) => [id, title]));
    const responses = items.map(({ submitted_at, hidden, answers }) => ({
      submittedAt: submitted_at,
      hidden,
      answers: (answers ?? []).map((answer) => ({
        question: titles.get(answer.field.id) ?? `Deleted question ${answer.field.id}`,
        answer: answerValue(answer),
      })),
    }));
    return tool.json({
      total: total_items,
      responses,
      nextCursor: items.length === limit ? items.at(-1)?.token : undefined,
    });
  },
);

export default defineServer({ name: 'typeform', version: '1.0.0', tools: [listForms, getForm, listResponses] });
