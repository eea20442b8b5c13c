import { describe, expect, it } from 'vitest';
import { pdf } from '../reading/files.ts';
import { readyMade } from './ready-made.ts';

const MAILBOX = '/gmail/v1/users/me';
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

describe("the Google server's Gmail tools", () => {
  it('searches mail, also when nothing matches', async () => {
    const google = await readyMade('google', {
      'GET /gmail/v1/users/me/messages': ({ query }) =>
        query.q === 'none' ? { resultSizeEstimate: 0 } : { messages: [{ id: 'm' }] },
      'GET /gmail/v1/users/me/messages/m': {
        id: 'm',
        snippet: 'It&#39;s me',
        labelIds: ['UNREAD'],
        payload: { headers },
      },
    });
    expect(await google.call('search_mail')).toEqual({
      messages: [{ id: 'm', from: 'ada@example.com', subject: 'Hi', unread: true, preview: "It's me" }],
    });
    expect(await google.call('search_mail', { query: 'none' })).toEqual({ messages: [] });
  });

  it.each([
    ['plain text before HTML', [part('text/html', '<p>x'), part('text/plain', 'café')], 'café'],
    ['HTML when there is nothing else', [part('text/html', '<p>x')], 'x'],
    ['HTML when the plain text is blank', [part('text/plain', ' \r\n'), part('text/html', '<p>x')], 'x'],
    ['HTML after 52 kB of styles', [part('text/html', `<style>${'p{color:red} '.repeat(4000)}</style>Hello`)], 'Hello'],
    [
      'text on both sides of a picture',
      [
        {
          mimeType: 'multipart/mixed',
          parts: [part('text/plain', 'a'), part('image/png', 'x'), part('text/plain', 'b')],
        },
      ],
      'a\n\nb',
    ],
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

  it('continues a search', async () => {
    const google = await readyMade('google', {
      [`GET ${MAILBOX}/messages`]: ({ query }) =>
        query.pageToken ? { messages: [{ id: '2' }] } : { messages: [{ id: '1' }], nextPageToken: 'n' },
      [`GET ${MAILBOX}/messages/{id}`]: ({ params }) => ({ ...params, payload: {} }),
    });
    expect((await google.all('search_mail', 'messages', { limit: 1 })).map(({ id }) => id)).toEqual(['1', '2']);
  });

  it('fetches a text that Gmail keeps apart, and reads on in it, also from a conversation', async () => {
    const message = { id: 'm', payload: { mimeType: 'text/plain', headers, body: { attachmentId: 'A' } } };
    const google = await readyMade('google', {
      [`GET ${MAILBOX}/messages/m`]: message,
      [`GET ${MAILBOX}/threads/t`]: { messages: [message, message, message] },
      [`GET ${MAILBOX}/messages/m/attachments/A`]: part('', `${'a'.repeat(40_000)}end`).body,
    });
    expect(await google.call('read_mail', { id: 'm' })).toMatchObject({ truncated: true, nextOffset: 40_000 });
    expect(await google.call('read_mail', { id: 'm', offset: 40_000 })).toMatchObject({
      text: 'end',
      truncated: false,
    });
    const conversation = await google.all('read_thread', 'messages', { threadId: 't', limit: 2 });
    expect(conversation.map(({ nextOffset }) => nextOffset)).toEqual([4000, 4000, 4000]);
  });

  it('reads an attachment by its name', async () => {
    const parts = [
      part('text/plain', 'First', { filename: 'a' }),
      { mimeType: 'application/pdf', filename: 'a', body: { attachmentId: 'A' } },
    ];
    const google = await readyMade('google', {
      [`GET ${MAILBOX}/messages/m`]: { id: 'm', payload: { mimeType: 'multipart/mixed', parts } },
      [`GET ${MAILBOX}/messages/m/attachments/A`]: part('', pdf('Second')).body,
    });
    expect((await google.call('read_attachment', { id: 'm', name: 'a' })).text).toBe('First');
    expect((await google.call('read_attachment', { id: 'm', name: 'a', nth: 2 })).text).toContain('Second');
    expect(await google.refusal('read_attachment', { id: 'm', name: 'b' })).toContain('["a","a"]');
  });

  it('labels and archives a conversation, but puts none where Gmail would delete it', async () => {
    const labels = [...['INBOX', 'TRASH', 'SPAM'].map((id) => ({ id, name: id })), { id: 'Label_1', name: 'Ops' }];
    const google = await readyMade('google', {
      [`GET ${MAILBOX}/labels`]: { labels },
      [`POST ${MAILBOX}/threads/t/modify`]: {},
    });
    expect(await google.all('list_labels', 'labels', { limit: 3 })).toEqual(labels);
    await google.call('update_labels', { threadId: 't', add: ['ops'], remove: ['Inbox'] });
    for (const label of ['trash', 'SPAM']) {
      expect(await google.refusal('update_labels', { threadId: 't', add: [label] })).toContain('Trash or Spam');
    }
    expect(google.requests.flatMap(({ body }) => body ?? [])).toEqual([
      { addLabelIds: ['Label_1'], removeLabelIds: ['INBOX'] },
    ]);
  });

  it('reads an attachment of 16 MiB, and does not fetch a larger one', async () => {
    const parts = [0, 1].map((more) => ({ filename: 'a', body: { attachmentId: 'A', size: 2 ** 24 + more } }));
    const google = await readyMade('google', {
      [`GET ${MAILBOX}/messages/m`]: { id: 'm', payload: { parts } },
      [`GET ${MAILBOX}/messages/m/attachments/A`]: part('', 'Text').body,
    });
    expect(await google.refusal('read_attachment', { id: 'm', name: 'a', nth: 2 })).toContain('16 MiB');
    expect(google.requests).toHaveLength(1);
    expect((await google.call('read_attachment', { id: 'm', name: 'a' })).text).toBe('Text');
  });
});
