import { defineTool, tool } from 'mcp-drawbridge';
import { type Api, ApiRateLimitError, ApiResponseError } from 'mcp-drawbridge/providers';
import * as z from 'zod';

const MAX_NAMES = 20;

const channel = z.string().min(1).describe("A channel's id, such as C0123456789, from list_channels");
const thread = z
  .string()
  .regex(/^\d+\.\d+$/, "A thread is named by its first message's ts")
  .describe("The ts of a thread's first message");

interface Message {
  ts: string;
  text?: string;
  user?: string;
  username?: string;
  bot_profile?: { name: string };
  reply_count?: number;
}

interface History {
  messages: Message[];
  response_metadata?: { next_cursor?: string };
}

interface Matches {
  messages: { total: number; matches: (Message & { channel: { id: string; name: string }; permalink: string })[] };
}

const summarize = (message: Message, name?: string): object => ({
  ts: message.ts,
  sentAt: new Date(Number(message.ts) * 1000).toISOString(),
  author: name ?? message.username ?? message.bot_profile?.name ?? message.user,
  text: message.text,
  replies: message.reply_count,
});

/** Slack names authors by id alone. One that cannot be looked up keeps the id. */
async function authorNames(api: Api, messages: Message[]): Promise<Map<string | undefined, string>> {
  const names = new Map<string | undefined, string>();
  const ids = [...new Set(messages.flatMap(({ user }) => user ?? []))].slice(0, MAX_NAMES);
  const lookUp = async (id: string): Promise<void> => {
    try {
      const { user } = await api.get<{ user: { name: string; real_name?: string } }>('/users.info', {
        query: { user: id },
      });
      names.set(id, user.real_name || user.name);
    } catch (error) {
      if (!(error instanceof ApiResponseError || error instanceof ApiRateLimitError)) throw error;
    }
  };
  await Promise.all(ids.map(lookUp));
  return names;
}

export const readMessages = defineTool(
  {
    name: 'read_messages',
    description: "Reads a channel's messages, newest first, or one thread's, oldest first.",
    schema: z.object({
      channel,
      thread: thread.optional(),
      limit: z.int().min(1).max(100).default(15),
      cursor: z.string().optional().describe('The nextCursor of the last result, for more'),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ thread, ...rest }, { api }) => {
    const method = thread ? '/conversations.replies' : '/conversations.history';
    const { messages, response_metadata } = await api.get<History>(method, { query: { ...rest, ts: thread } });
    const names = await authorNames(api, messages);
    return tool.json({
      messages: messages.map((message) => summarize(message, names.get(message.user))),
      nextCursor: response_metadata?.next_cursor || undefined,
    });
  },
);

export const searchMessages = defineTool(
  {
    name: 'search_messages',
    description: 'Searches all the messages that the user can see, direct ones included, best match first.',
    schema: z.object({
      query: z.string().min(1).describe('Slack search syntax, such as: deploy in:#ops from:@ada after:2026-03-01'),
      limit: z.int().min(1).max(100).default(20),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ query, limit }, { api }) => {
    const { total, matches } = (await api.get<Matches>('/search.messages', { query: { query, count: limit } }))
      .messages;
    const messages = matches.map((match) => ({
      channel: { id: match.channel.id, name: match.channel.name },
      ...summarize(match),
      url: match.permalink,
    }));
    return tool.json({ total, messages });
  },
);

export const postMessage = defineTool(
  {
    name: 'post_message',
    description: "Posts to a channel or a thread under the user's name. Mentions such as @channel notify nobody.",
    schema: z.object({
      channel,
      text: z.string().min(1).max(4000).describe('May use *bold*, _italic_ and `code`'),
      thread: thread.optional(),
    }),
    annotations: { destructiveHint: false },
  },
  async ({ channel, text, thread }, { api }) => {
    // Slack reads <…> as a mention or a disguised link.
    const escaped = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
    const message = { channel, text: escaped, thread_ts: thread };
    const posted = await api.post<{ channel: string; ts: string }>('/chat.postMessage', message);
    return tool.json({ channel: posted.channel, ts: posted.ts });
  },
);
