import { defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';
import { allParts, bodyOf, compose, header, type Part } from './mime.ts';

const MAX_CHARACTERS = 40_000;
const MESSAGES = '/gmail/v1/users/me/messages';

interface Message {
  id: string;
  snippet: string;
  labelIds?: string[];
  payload: Part;
}

const summarize = ({ id, labelIds, payload }: Message): object => ({
  id,
  from: header(payload, 'from'),
  subject: header(payload, 'subject'),
  date: header(payload, 'date'),
  unread: labelIds?.includes('UNREAD') ?? false,
});

export const searchMail = defineTool(
  {
    name: 'search_mail',
    description: 'Searches Gmail, newest first. Gives senders, subjects and previews; read_mail gives a whole message.',
    schema: z.object({
      query: z.string().default('in:inbox').describe('Gmail search syntax, such as: from:ada is:unread newer_than:7d'),
      limit: z.int().min(1).max(20).default(10),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ query, limit }, { api }) => {
    const found = await api.get<{ messages?: { id: string }[] }>(MESSAGES, { query: { q: query, maxResults: limit } });
    const metadata = { format: 'metadata', metadataHeaders: ['From', 'Subject', 'Date'] };
    const messages = await Promise.all(
      (found.messages ?? []).map(({ id }) => api.get<Message>(`${MESSAGES}/{id}`, { params: { id }, query: metadata })),
    );
    return tool.json({ messages: messages.map((message) => ({ ...summarize(message), preview: message.snippet })) });
  },
);

export const readMail = defineTool(
  {
    name: 'read_mail',
    description: 'Reads one Gmail message and names its attachments. It stays unread.',
    schema: z.object({ id: z.string().min(1).describe('From search_mail') }),
    annotations: { readOnlyHint: true },
  },
  async (params, { api }) => {
    const message = await api.get<Message>(`${MESSAGES}/{id}`, { params });
    const { mimeType, text } = bodyOf(message.payload);
    return tool.json({
      ...summarize(message),
      to: header(message.payload, 'to'),
      cc: header(message.payload, 'cc'),
      mimeType,
      text: text.slice(0, MAX_CHARACTERS),
      truncated: text.length > MAX_CHARACTERS,
      attachments: allParts(message.payload).flatMap(({ filename }) => filename || []),
    });
  },
);

export const createDraft = defineTool(
  {
    name: 'create_draft',
    description: 'Saves a plain-text draft in Gmail for the user to review. Nothing is sent.',
    schema: z.object({
      to: z.array(z.email()).min(1).max(100),
      cc: z.array(z.email()).max(100).default([]),
      subject: z
        .string()
        .max(500)
        .regex(/^[^\r\n]*$/, 'A subject is one line'),
      text: z.string().max(100_000),
    }),
    annotations: { destructiveHint: false },
  },
  async (draft, { api }) => {
    const raw = Buffer.from(compose(draft)).toString('base64url');
    const { id } = await api.post<{ id: string }>('/gmail/v1/users/me/drafts', { message: { raw } });
    return tool.json({ id, url: 'https://mail.google.com/mail/#drafts' });
  },
);
