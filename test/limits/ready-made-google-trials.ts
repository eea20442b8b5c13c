import { readyMade } from '../servers/ready-made.ts';
import { calling, outcome, TOO_LARGE } from './ready-made-trial.ts';
import { list, onBridge, x } from './trial.ts';

const MAILBOX = '/gmail/v1/users/me';

const mail = (text: string, subject = 'Hi') => ({
  id: 'm',
  payload: {
    mimeType: 'text/plain',
    headers: [{ name: 'Subject', value: subject }],
    body: { data: Buffer.from(text).toString('base64url') },
  },
});

/** What the tool says, and the issue that GitHub was sent. */
async function triaged(message: object) {
  const { default: auth } = await import('../../servers/triage/auth.ts');
  const api = { 'GET /repos/a/b': { private: true }, 'POST /repos/a/b/issues': { number: 7 } };
  const links = { github: { provider: auth.providers[1], api } };
  const triage = await readyMade('triage', { [`GET ${MAILBOX}/threads/t`]: { messages: [message] } }, { links });
  const answer = await outcome(triage, 'create_issue_from_thread', { threadId: 't', owner: 'a', repo: 'b' });
  return { answer, ...(triage.linkedRequests.github.at(-1).body as { title: string; body: string }) };
}

/** With those of triage, which reads Gmail. */
export const GOOGLE_TRIALS = onBridge([
  {
    name: 'Google, a Drive file of 160 MiB',
    run: calling('google', 'read_file', { id: 'f' }, () => ({
      'GET /drive/v3/files/f': ({ query }) =>
        query.alt ? Response.error() : { name: 'a.log', mimeType: 'text/plain', size: `${TOO_LARGE}` },
    })),
    answer: /^error: a\.log is larger than 16 MiB/,
  },
  {
    name: 'Google, a Gmail attachment of 160 MiB',
    run: calling('google', 'read_attachment', { id: 'm', name: 'a.log' }, () => ({
      [`GET ${MAILBOX}/messages/m`]: {
        id: 'm',
        payload: { parts: [{ filename: 'a.log', body: { attachmentId: 'A', size: TOO_LARGE } }] },
      },
    })),
    answer: /^error: a\.log has 167772160 bytes, and the most that can be read is 16 MiB/,
  },
  {
    name: 'Google, a message of 40,000 characters in a conversation',
    run: calling('google', 'read_thread', { threadId: 't' }, () => ({
      [`GET ${MAILBOX}/threads/t`]: { messages: [mail(x(40_000))] },
    })),
    answer: /^result: .*"text":"4000 characters","nextOffset":4000,"truncated":true/,
  },
  {
    name: 'Google, a listed event with 200 attendees',
    run: calling('google', 'list_events', {}, () => ({
      'GET /calendar/v3/calendars/primary/events': { items: [{ attendees: list(200, (at) => ({ email: `${at}` })) }] },
    })),
    answer: /^result: .*"attendeeCount":200,"attendees":"20 items","moreAttendees":true/,
  },
  {
    name: 'triage, a conversation of 400,000 characters',
    async run() {
      const { answer, body } = await triaged(mail(x(400_000)));
      const [, quoted, rest] = /^```text\n(.*)\n```\s*(.*)$/s.exec(body);
      return `${answer}, ${quoted.length} quoted. ${rest}`;
    },
    answer: /^result: .*"truncated":true\}, 40000 quoted\. The rest of the conversation is left out\.$/,
  },
  {
    name: 'triage, 10,000 backticks in a row',
    async run() {
      const { answer, body } = await triaged(mail(`Hi${'`'.repeat(10_000)}`));
      return `${answer}, ${body}`;
    },
    answer: /^result: .*"truncated":true\}, ```text\n[^`]*Hi\n```\s*The rest of the conversation is left out\.$/,
  },
  {
    name: 'triage, a subject of 2,560 characters',
    async run() {
      const { answer, title } = await triaged(mail('Hi', x(2560)));
      return `${answer}, ${title}`;
    },
    answer: /^result: .*"titleTruncated":true\}, x{255}…$/,
  },
]);
