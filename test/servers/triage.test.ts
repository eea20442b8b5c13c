import { expect, it } from 'vitest';
import { checkLinks } from '../../lib/mcp/define/check-links.ts';
import auth from '../../servers/triage/auth.ts';
import server from '../../servers/triage/server.ts';
import { readyMade } from './ready-made.ts';

const INPUT = { threadId: 't1', owner: 'acme', repo: 'app' };

function triage({ text = 'It crashes. @everyone ```', isPrivate = true, subject = 'Crash on start' } = {}) {
  const headers = Object.entries({ From: 'Ada <ada@example.com>', Subject: subject, Date: 'Monday' });
  const payload = {
    mimeType: 'text/plain',
    headers: headers.map(([name, value]) => ({ name, value })),
    body: { data: Buffer.from(text).toString('base64url') },
  };
  const api = {
    'GET /repos/acme/app': { private: isPrivate },
    'POST /repos/acme/app/issues': { number: 7, html_url: 'https://github.com/acme/app/issues/7' },
    'GET /user/repos': [],
  };
  const gmail = { 'GET /gmail/v1/users/me/threads/t1': { messages: [{ id: 'm1', threadId: 't1', payload }] } };
  return readyMade('triage', gmail, { links: { github: { provider: auth.providers[1], api } } });
}

it('fits its auth.ts, which asks at sign-in for nothing that writes', () => {
  expect(() => checkLinks(server, auth)).not.toThrow();
  expect(auth.provider.scopes.filter((scope) => scope.includes('gmail'))).toEqual([expect.stringMatching(/readonly$/)]);
});

it('files a Gmail conversation as a GitHub issue, with the mail as plain text', async () => {
  const client = await triage();

  const result = await client.call('create_issue_from_thread', { ...INPUT, summary: 'Seen twice.' });

  expect(result).toEqual({ number: 7, url: 'https://github.com/acme/app/issues/7', truncated: false });
  expect(client.linkedRequests.github.at(-1).body).toEqual({
    title: 'Crash on start',
    body: 'Seen twice.\n\n````text\nFrom: Ada <ada@example.com>\nDate: Monday\n\nIt crashes. @everyone ```\n````',
  });
});

it('publishes mail only when told to, and says when it is cut', async () => {
  const client = await triage({ isPrivate: false, text: 'word '.repeat(20_000) });

  expect(await client.refusal('create_issue_from_thread', INPUT)).toContain('is public');
  expect(client.linkedRequests.github.map(({ method }) => method)).toEqual(['GET']);
  expect((await client.call('create_issue_from_thread', { ...INPUT, allowPublic: true })).truncated).toBe(true);
  expect(client.linkedRequests.github.at(-1).body.body).toMatch(/^.{40000,41000}is left out\.$/s);
});

it.each([
  ['😀'.repeat(128), '😀'.repeat(128), undefined],
  ['😀'.repeat(129), `${'😀'.repeat(127)}…`, true],
])('cuts only a subject that is too long for a title, and between characters (%#)', async (subject, title, isCut) => {
  const client = await triage({ subject });

  expect((await client.call('create_issue_from_thread', INPUT)).titleTruncated).toBe(isCut);
  expect(client.linkedRequests.github.at(-1).body.title).toBe(title);
});

it('sends the GitHub server’s tools to GitHub, and nothing of them to Google', async () => {
  const client = await triage();

  await client.call('list_repos');

  expect([client.linkedRequests.github.map(({ path }) => path), client.requests]).toEqual([['/user/repos'], []]);
});
