import { defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';
import { header, MAILBOX, type Message, textOf } from '../google/mime.ts';

/** With the summary and two fences, this stays within GitHub's 65,536. */
const MAX_QUOTED_CHARACTERS = 40_000;
/** A fence is longer than any run of backticks that it holds, so the quote ends before such a run. */
const TOO_MANY_BACKTICKS = '`'.repeat(1000);
/** The most that GitHub takes. */
const MAX_TITLE_CHARACTERS = 256;

/** Never half of a surrogate pair. */
const startOf = (text: string, length: number): string => text.slice(0, length).replace(/[\ud800-\udbff]$/, '');

/** In a code block, a mail mentions nobody, closes no issue and loads no image. */
function fenced(text: string): string {
  const longestRun = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longestRun + 1);
  return `${fence}text\n${text}\n${fence}`;
}

export const createIssueFromThread = defineTool(
  {
    name: 'create_issue_from_thread',
    title: 'Open an issue from a conversation',
    description: 'Opens a GitHub issue that quotes a Gmail conversation, with its senders. Attachments are left out.',
    uses: { google: [], github: ['repo'] },
    schema: z.object({
      threadId: z.string().min(1).describe('From search_mail'),
      owner: z.string().min(1),
      repo: z.string().min(1),
      title: z.string().min(1).max(MAX_TITLE_CHARACTERS).optional().describe("The first message's subject by default"),
      summary: z.string().max(10_000).optional().describe('Markdown, put above the quoted mail'),
      labels: z.array(z.string()).max(100).optional(),
      allowPublic: z.boolean().default(false).describe('Only if the user has said that this mail may be published'),
    }),
    annotations: { destructiveHint: false },
  },
  async ({ threadId, owner, repo, title, summary, labels, allowPublic }, { api: gmail, linked }) => {
    const [github, params] = [linked.github.api, { owner, repo }];
    const [{ messages }, repository] = await Promise.all([
      gmail.get<{ messages: Message[] }>(`${MAILBOX}/threads/{threadId}`, { params: { threadId } }),
      github.get<{ private: boolean }>('/repos/{owner}/{repo}', { params }),
    ]);
    if (!repository.private && !allowPublic) {
      return tool.error(
        `${owner}/${repo} is public, so anyone could read this mail. Ask the user, and then set allowPublic.`,
      );
    }
    const parts = messages.map(async (message) => {
      const [from, date] = ['from', 'date'].map((name) => header(message.payload, name) ?? 'unknown');
      return `From: ${from}\nDate: ${date}\n\n${(await textOf(gmail, message)).trim()}`;
    });
    const mail = (await Promise.all(parts)).join('\n\n-----\n\n');
    const [quoted = ''] = startOf(mail, MAX_QUOTED_CHARACTERS).split(TOO_MANY_BACKTICKS, 1);
    const truncated = quoted.length < mail.length;
    const body = [summary, fenced(quoted), truncated && 'The rest of the conversation is left out.']
      .filter(Boolean)
      .join('\n\n');
    const subject = messages[0] && header(messages[0].payload, 'subject')?.trim();
    const whole = title ?? (subject || 'A mail without a subject');
    const titleTruncated = (!title && whole.length > MAX_TITLE_CHARACTERS) || undefined;
    const fields = { title: titleTruncated ? `${startOf(whole, MAX_TITLE_CHARACTERS - 1)}…` : whole, body, labels };
    const issue = await github.post<{ number: number; html_url: string }>('/repos/{owner}/{repo}/issues', fields, {
      params,
    });
    return tool.json({ number: issue.number, url: issue.html_url, truncated, titleTruncated });
  },
);
