import { describe, expect, it } from 'vitest';
import { readyMade } from './ready-made.ts';

const ts = '1772323200.000100';
const sent = { ts, sentAt: '2026-03-01T00:00:00.000Z' };

describe("the Slack server's reading of messages", () => {
  it("reads a channel with its authors' names, looking each up once", async () => {
    const messages = [
      { ts, user: 'U1', text: 'a', reply_count: 2, blocks: [] },
      { ts, user: 'U1' },
      { ts, user: 'U2' },
      { ts, bot_profile: { name: 'CI' } },
    ];
    const slack = await readyMade('slack', {
      'GET /conversations.history': { ok: true, messages, response_metadata: { next_cursor: 'n' } },
      'GET /users.info': ({ query }) =>
        query.user === 'U1'
          ? { ok: true, user: { name: 'ada', real_name: 'Ada' } }
          : { ok: false, error: 'user_not_found' },
    });
    expect(await slack.call('read_messages', { channel: 'C1' })).toEqual({
      messages: [
        { ...sent, author: 'Ada', text: 'a', replies: 2 },
        ...['Ada', 'U2', 'CI'].map((author) => ({ ...sent, author })),
      ],
      nextCursor: 'n',
    });
    expect(slack.requests).toHaveLength(3);
  });

  it('reads a thread', async () => {
    const slack = await readyMade('slack', {
      'GET /conversations.replies': { ok: true, messages: [], response_metadata: { next_cursor: '' } },
    });
    expect(await slack.call('read_messages', { channel: 'C1', thread: ts, cursor: 'n' })).toEqual({ messages: [] });
    expect(slack.requests[0].query).toEqual({ channel: 'C1', ts, cursor: 'n', limit: '15' });
  });

  it('searches messages', async () => {
    const match = { ts, text: 'x', username: 'ada', channel: { id: 'C1', name: 'ops', is_im: false }, permalink: 'u' };
    const slack = await readyMade('slack', {
      'GET /search.messages': { ok: true, messages: { total: 9, matches: [match] } },
    });
    expect(await slack.call('search_messages', { query: 'x in:#ops' })).toEqual({
      total: 9,
      messages: [{ ...sent, channel: { id: 'C1', name: 'ops' }, author: 'ada', text: 'x', url: 'u' }],
    });
    expect(slack.requests[0].query.query).toBe('x in:#ops');
  });

  const section = (text) => ({ type: 'section', text: { type: 'mrkdwn', text } });
  const typed = {
    type: 'rich_text',
    elements: [
      {
        type: 'rich_text_section',
        elements: [
          { type: 'text', text: 'Hi ' },
          { type: 'user', user_id: 'U1' },
        ],
      },
    ],
  };

  it.each([
    [
      'an alert',
      {
        attachments: [
          { title: 'Disk', title_link: 'https://a.example', fields: [{ title: 'Host', value: 'db' }], fallback: 'x' },
        ],
      },
      { text: 'Disk (https://a.example)\nHost: db' },
    ],
    ['an alert with only a fallback', { attachments: [{ fallback: 'Down' }] }, { text: 'Down' }],
    ['blocks in an attachment', { attachments: [{ blocks: [section('Paged')] }] }, { text: 'Paged' }],
    [
      'blocks behind a summary',
      { text: 'Build', blocks: [section('Failed'), { type: 'context', elements: [{ type: 'mrkdwn', text: 'main' }] }] },
      { text: 'Build\nFailed\nmain' },
    ],
    [
      'a table',
      { blocks: [{ type: 'table', rows: [[{ type: 'raw_text', text: 'a' }, typed]] }] },
      { text: 'a | Hi @Ada' },
    ],
    ['typed text once', { text: 'Hi <@U1>', blocks: [typed] }, { text: 'Hi @Ada' }],
    ['a shared file', { files: [{ id: 'F1', name: 'plan.pdf' }] }, { files: [{ id: 'F1', name: 'plan.pdf' }] }],
    [
      'mentions and links',
      { text: '<!here> <#C1|ops> <!subteam^S1|@sre> <https://a.example?a&amp;b> &lt;@U1&gt;' },
      { text: '@here #ops @sre https://a.example?a&b <@U1>' },
    ],
    ['reactions', { reactions: [{ name: 'eyes', count: 2 }] }, { reactions: ['eyes 2'] }],
  ])('reads %s, in a channel and in a search', async (_, content, expected) => {
    const message = { ts, text: '', channel: {}, permalink: '', ...content };
    const slack = await readyMade('slack', {
      'GET /conversations.history': { ok: true, messages: [message] },
      'GET /search.messages': { ok: true, messages: { matches: [message] } },
      'GET /users.info': { ok: true, user: { real_name: 'Ada' } },
    });
    expect((await slack.call('read_messages', { channel: 'C1' })).messages).toEqual([{ ...sent, ...expected }]);
    expect((await slack.call('search_messages', { query: 'x' })).messages).toMatchObject([expected]);
  });

  it('reads a range of time, and says when the plan hides messages', async () => {
    const slack = await readyMade('slack', {
      'GET /conversations.history': { ok: true, messages: [], is_limited: true },
    });
    const { incomplete } = await slack.call('read_messages', {
      channel: 'C1',
      from: '2026-03-01',
      to: '2026-03-01T02:00:00+01:00',
    });
    expect(slack.requests[0].query).toMatchObject({ oldest: '1772323200', latest: '1772326800' });
    expect(incomplete).toContain('hides older');
  });

  it("continues a search, and names a reply's thread", async () => {
    const slack = await readyMade('slack', {
      'GET /search.messages': ({ query: { page } }) => ({
        ok: true,
        messages: {
          paging: { pages: 2 },
          matches: [{ ts, channel: {}, permalink: `https://a.example/p?thread_ts=${page}.0` }],
        },
      }),
    });
    const found = await slack.all('search_messages', 'messages', { query: 'x', limit: 1, newestFirst: true });
    expect(found.map(({ thread }) => thread)).toEqual(['1.0', '2.0']);
  });

  it.each([50, 51])('says whether some of %i people keep their ids', async (count) => {
    const text = Array.from({ length: count }, (_, at) => `<@U${at}>`).join('');
    const message = { ts, user: 'U0', text, channel: {}, permalink: '' };
    const slack = await readyMade('slack', {
      'GET /conversations.history': { ok: true, messages: [message] },
      'GET /search.messages': { ok: true, messages: { matches: [message] } },
      'GET /users.info': { ok: true, user: { real_name: 'Ada' } },
    });
    expect('unnamed' in (await slack.call('read_messages', { channel: 'C1' }))).toBe(count > 50);
    expect('unnamed' in (await slack.call('search_messages', { query: 'x' }))).toBe(count > 50);
  });
});
