import { describe, expect, it } from 'vitest';
import { readyMade } from './ready-made.ts';

const headers = [
  { name: 'From', value: 'ada@example.com' },
  { name: 'SUBJECT', value: 'Hi' },
  { name: 'Received', value: 'by mx' },
];
const part = (mimeType, content, rest) => ({
  mimeType,
  filename: '',
  body: { data: Buffer.from(content).toString('base64url') },
  ...rest,
});

describe('the Google server', () => {
  it('searches Drive for text that holds quotes and backslashes, and sorts only without text', async () => {
    const file = { id: '1', name: 'Plan', mimeType: 'text/plain' };
    const google = await readyMade('google', {
      'GET /drive/v3/files': { files: [{ ...file, modifiedTime: 't', webViewLink: 'u' }] },
    });
    expect(await google.call('search_files', { text: "a\\' or trashed = true" })).toEqual({
      files: [{ ...file, modifiedAt: 't', url: 'u' }],
    });
    await google.call('search_files');
    expect(google.requests.map(({ query }) => [query.q, query.orderBy])).toEqual([
      ["trashed = false and fullText contains 'a\\\\\\' or trashed = true'", undefined],
      ['trashed = false', 'modifiedTime desc'],
    ]);
  });

  it('exports a Doc without its images, downloads a JSON file as text, and refuses a PDF', async () => {
    const types = { doc: 'application/vnd.google-apps.document', json: 'application/json', pdf: 'application/pdf' };
    const google = await readyMade('google', {
      'GET /drive/v3/files/{id}/export': ({ query }) => new Response(`${query.mimeType} <data:image/png;base64,AAAA>`),
      'GET /drive/v3/files/{id}': ({ params, query }) =>
        query.alt ? { a: 1 } : { name: params.id, mimeType: types[params.id] },
    });
    expect(await google.call('read_file', { id: 'doc' })).toEqual({ name: 'doc', text: 'text/markdown <image>' });
    expect(await google.call('read_file', { id: 'json' })).toEqual({ name: 'json', text: '{"a":1}' });
    expect(await google.refusal('read_file', { id: 'pdf' })).toContain('application/pdf');
  });

  it("lists a calendar's timed and all-day events", async () => {
    const items = [
      {
        summary: 'Sync',
        etag: 'x',
        start: { dateTime: 's' },
        end: { dateTime: 'e' },
        attendees: [{ email: 'a@b.c', responseStatus: 'accepted' }],
        htmlLink: 'u',
      },
      { summary: 'Off', start: { date: '2026-03-01' }, end: { date: '2026-03-02' }, htmlLink: 'v' },
    ];
    const google = await readyMade('google', {
      'GET /calendar/v3/calendars/{id}/events': { items, defaultReminders: [{}] },
    });
    const from = '2026-03-01T09:00:00+01:00';
    expect((await google.call('list_events', { from, calendar: 'en#holiday@group' })).events).toEqual([
      { title: 'Sync', start: 's', end: 'e', attendeeCount: 1, attendees: ['a@b.c (accepted)'], url: 'u' },
      { title: 'Off', start: '2026-03-01', end: '2026-03-02', url: 'v' },
    ]);
    expect(google.requests[0]).toMatchObject({
      params: { id: 'en#holiday@group' },
      query: { timeMin: from, singleEvents: 'true' },
    });
  });

  it('searches mail, also when nothing matches', async () => {
    const google = await readyMade('google', {
      'GET /gmail/v1/users/me/messages': ({ query }) =>
        query.q === 'none' ? { resultSizeEstimate: 0 } : { messages: [{ id: 'm' }] },
      'GET /gmail/v1/users/me/messages/m': { id: 'm', snippet: 'Hello', labelIds: ['UNREAD'], payload: { headers } },
    });
    expect(await google.call('search_mail')).toEqual({
      messages: [{ id: 'm', from: 'ada@example.com', subject: 'Hi', unread: true, preview: 'Hello' }],
    });
    expect(await google.call('search_mail', { query: 'none' })).toEqual({ messages: [] });
  });

  it.each([
    ['plain text before HTML', [part('text/html', '<p>x'), part('text/plain', 'café')], 'café'],
    ['HTML when there is nothing else', [part('text/html', '<p>x')], '<p>x'],
    [
      'an older character set',
      [
        part('text/plain', [0xc4, 0xe0], {
          headers: [{ name: 'Content-Type', value: 'text/plain; charset="windows-1251"' }],
        }),
      ],
      'Да',
    ],
    [
      'an unknown character set',
      [part('text/plain', [0xe9], { headers: [{ name: 'Content-Type', value: 'text/plain; charset=x' }] })],
      'é',
    ],
  ])('reads %s, and only names attachments', async (_, parts, text) => {
    const payload = {
      mimeType: 'multipart/mixed',
      headers,
      parts: [part('text/plain', 'no', { filename: 'a.txt' }), { mimeType: 'multipart/alternative', parts }],
    };
    const google = await readyMade('google', { 'GET /gmail/v1/users/me/messages/m': { id: 'm', payload } });
    expect(await google.call('read_mail', { id: 'm' })).toMatchObject({
      text,
      truncated: false,
      attachments: ['a.txt'],
    });
  });

  it('saves a draft whose subject and text survive in lines of legal length', async () => {
    const google = await readyMade('google', { 'POST /gmail/v1/users/me/drafts': { id: 'd' } });
    const subject = `Grüße ${'🎉'.repeat(30)}`;
    expect(
      await google.call('create_draft', {
        to: ['a@example.com'],
        cc: ['b@example.com'],
        subject,
        text: `Bcc: x\n\n${'é'.repeat(99)}`,
      }),
    ).toMatchObject({ id: 'd' });

    const message = Buffer.from(google.requests[0].body.message.raw, 'base64url').toString();
    const [head, body] = message.split('\r\n\r\n');
    expect(head.match(/^[\w-]+(?=:)/gm)).toEqual([
      'To',
      'Cc',
      'Subject',
      'MIME-Version',
      'Content-Type',
      'Content-Transfer-Encoding',
    ]);
    expect(
      [...head.matchAll(/=\?UTF-8\?B\?(.*?)\?=/g)].map(([, word]) => Buffer.from(word, 'base64').toString()).join(''),
    ).toBe(subject);
    expect(Buffer.from(body, 'base64').toString()).toBe(`Bcc: x\r\n\r\n${'é'.repeat(99)}`);
    expect(message.split('\r\n').filter((line) => line.length > 76)).toEqual([]);
  });

  it.each([
    { subject: 'Hi\r\nBcc: x@example.com' },
    { to: ['a@example.com\r\nBcc: x@example.com'] },
    { cc: ['a@example.com\n'] },
  ])('refuses a header hidden in %j', async (change) => {
    const google = await readyMade('google');
    expect(
      await google.refusal('create_draft', { to: ['a@example.com'], subject: 'Hi', text: '', ...change }),
    ).toContain(Object.keys(change)[0]);
    expect(google.requests).toEqual([]);
  });
});
