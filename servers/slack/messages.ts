import { type Api, defineTool, tool } from 'mcp-drawbridge';
import { listArguments, listPage } from 'mcp-drawbridge/reading';
import * as z from 'zod';
import { channel } from './channels.ts';
import { type Content, markupOf, mentionedIn, readable } from './message-text.ts';
import { MAX_NAMES, namesOf } from './people.ts';

export const ts = z.string().regex(/^\d+\.\d+$/, 'A message is named by its ts, such as 1772323200.000100');
export const thread = ts.describe("The ts of a thread's first message");

const time = z.union([z.iso.datetime({ offset: true }), z.iso.date()]).optional();

interface Message extends Content {
  ts: string;
  thread_ts?: string;
  user?: string;
  username?: string;
  bot_profile?: { name: string };
  reply_count?: number;
  files?: { id: string; name?: string; title?: string }[];
  reactions?: { name: string; count: number }[];
}

interface History {
  messages: Message[];
  is_limited?: boolean;
  response_metadata?: { next_cursor?: string };
}

interface Matches {
  messages: {
    total: number;
    paging?: { pages: number };
    matches: (Message & { channel: { id: string; name: string }; permalink: string })[];
  };
}

const UNNAMED = `Only ${MAX_NAMES} people are named, and the rest keep their ids. get_user gives a name.`;

async function summarize(api: Api, messages: Message[]): Promise<{ summaries: object[]; unnamed?: string }> {
  const authors = messages.flatMap(({ user }) => user || []);
  const people = [...authors, ...messages.map(markupOf).flatMap(mentionedIn)];
  const names = await namesOf(api, people);
  const summaries = messages.map((message) => ({
    ts: message.ts,
    sentAt: new Date(Number(message.ts) * 1000).toISOString(),
    author: names.get(message.user ?? '') ?? message.username ?? message.bot_profile?.name ?? message.user,
    text: readable(markupOf(message), names) || undefined,
    thread: message.thread_ts === message.ts ? undefined : message.thread_ts,
    replies: message.reply_count,
    files: message.files?.map(({ id, name, title }) => ({ id, name: name ?? title })),
    reactions: message.reactions?.map(({ name, count }) => `${name} ${count}`),
  }));
  return { summaries, unnamed: new Set(people).size > MAX_NAMES ? UNNAMED : undefined };
}

export const readMessages = defineTool(
  {
    name: 'read_messages',
    title: 'Read messages',
    description: "Reads a channel's or a direct conversation's messages, newest first, or one thread's, oldest first.",
    schema: z.object({
      channel,
      thread: thread.optional(),
      from: time.describe('Such as 2026-03-01T09:00:00+01:00. A date means its start, in UTC'),
      to: time,
      ...listArguments({ default: 15 }),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ thread, from, to, ...rest }, { api }) => {
    const [oldest, latest] = [from, to].map((moment) => moment && Date.parse(moment) / 1000);
    // One request, with Slack's own cursor: some apps are allowed only one a minute.
    const found = await api.get<History>(thread ? '/conversations.replies' : '/conversations.history', {
      query: { ...rest, ts: thread, oldest, latest },
    });
    const { summaries, unnamed } = await summarize(api, found.messages);
    return tool.json({
      messages: summaries,
      unnamed,
      nextCursor: found.response_metadata?.next_cursor || undefined,
      incomplete: found.is_limited ? "The workspace's plan hides older messages." : undefined,
    });
  },
);

export const searchMessages = defineTool(
  {
    name: 'search_messages',
    title: 'Search messages',
    description: 'Searches all the messages that the user can see, direct ones included, best match first.',
    schema: z.object({
      query: z.string().min(1).describe('Slack search syntax, such as: deploy in:#ops from:@ada after:2026-03-01'),
      newestFirst: z.boolean().default(false),
      ...listArguments(),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ query, newestFirst, ...list }, { api }) => {
    let total = 0;
    const { items, nextCursor } = await listPage(list, async (token, count) => {
      const [page, sort] = [Number(token ?? 1), newestFirst ? 'timestamp' : undefined];
      const { messages } = await api.get<Matches>('/search.messages', { query: { query, count, page, sort } });
      total = messages.total;
      return { items: messages.matches, next: page < (messages.paging?.pages ?? 1) ? page + 1 : undefined };
    });
    // A reply names its thread only in its link.
    const threaded = items.map((match) => ({ ...match, thread_ts: /thread_ts=([\d.]+)/.exec(match.permalink)?.[1] }));
    const { summaries, unnamed } = await summarize(api, threaded);
    const messages = items.map(({ channel: { id, name }, permalink }, index) => ({
      channel: { id, name },
      ...summaries[index],
      url: permalink,
    }));
    return tool.json({ total, messages, unnamed, nextCursor });
  },
);
