import { defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';

const MAX_CHARACTERS = 40_000;
const SUMMARY_FIELDS = 'id,subject,from,receivedDateTime,isRead,hasAttachments';

export interface Recipient {
  emailAddress: { name?: string; address?: string };
}

interface Message {
  id: string;
  subject: string | null;
  from?: Recipient;
  toRecipients: Recipient[];
  ccRecipients: Recipient[];
  receivedDateTime: string;
  isRead: boolean;
  hasAttachments: boolean;
  bodyPreview: string;
  body: { content: string };
  webLink: string;
}

export const nameAndAddress = ({ emailAddress: { name, address } }: Recipient): string =>
  [name, address && `<${address}>`].filter(Boolean).join(' ');

const summarize = (message: Message): object => ({
  id: message.id,
  from: message.from && nameAndAddress(message.from),
  subject: message.subject,
  receivedAt: message.receivedDateTime,
  unread: !message.isRead,
  hasAttachments: message.hasAttachments,
});

export const searchMail = defineTool(
  {
    name: 'search_mail',
    description: 'Searches Outlook mail, or lists the inbox, newest first. read_mail gives a whole message.',
    schema: z.object({
      query: z.string().max(500).optional().describe('Words or keywords, such as: from:ada subject:"budget review"'),
      limit: z.int().min(1).max(50).default(15),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ query, limit }, { api }) => {
    // The whole of $search is one quoted string, and cannot be combined with $orderby.
    const selection = query
      ? { $search: `"${query.replace(/[\\"]/g, '\\$&')}"` }
      : { $orderby: 'receivedDateTime desc' };
    const found = await api.paginate<Message>(query ? '/me/messages' : '/me/mailFolders/inbox/messages', {
      query: { ...selection, $select: `${SUMMARY_FIELDS},bodyPreview`, $top: limit },
      limit,
    });
    return tool.json({ messages: found.map((message) => ({ ...summarize(message), preview: message.bodyPreview })) });
  },
);

export const readMail = defineTool(
  {
    name: 'read_mail',
    description: 'Reads one Outlook message as plain text, without marking it as read.',
    schema: z.object({ id: z.string().min(1).describe('An id that search_mail gave') }),
    annotations: { readOnlyHint: true },
  },
  async (params, { api }) => {
    const message = await api.get<Message>('/me/messages/{id}', {
      params,
      query: { $select: `${SUMMARY_FIELDS},toRecipients,ccRecipients,body,webLink` },
      headers: { prefer: 'outlook.body-content-type="text"' },
    });
    return tool.json({
      ...summarize(message),
      to: message.toRecipients.map(nameAndAddress),
      cc: message.ccRecipients.map(nameAndAddress),
      text: message.body.content.slice(0, MAX_CHARACTERS),
      truncated: message.body.content.length > MAX_CHARACTERS,
      url: message.webLink,
    });
  },
);

const recipients = (addresses: string[]): Recipient[] => addresses.map((address) => ({ emailAddress: { address } }));

export const createDraft = defineTool(
  {
    name: 'create_draft',
    description: 'Saves a plain-text draft in Outlook, which the user can review and send.',
    schema: z.object({
      subject: z
        .string()
        .max(255)
        .regex(/^[^\r\n]*$/, 'A subject is one line'),
      text: z.string().max(100_000),
      to: z.array(z.email()).min(1).max(100),
      cc: z.array(z.email()).max(100).default([]),
    }),
    annotations: { destructiveHint: false },
  },
  async ({ to, cc, subject, text }, { api }) => {
    const { id, webLink } = await api.post<Message>('/me/messages', {
      subject,
      body: { contentType: 'text', content: text },
      toRecipients: recipients(to),
      ccRecipients: recipients(cc),
    });
    return tool.json({ id, url: webLink });
  },
);
