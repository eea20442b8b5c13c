import { describe, expect, it } from 'vitest';
import { readyMade } from './ready-made.ts';

const ts = '1772323200.000100';
const sent = { ts, sentAt: '2026-03-01T00:00:00.000Z' };

describe('the Slack server', () => {
  it('finds a channel by name on a later page', async () => {
    const slack = await readyMade('slack', {
      'GET /users.conversations': ({ query }) =>
        query.cursor
          ? { ok: true, channels: [{ id: 'C2', name: 'ops', is_private: true, purpose: { value: '' }, created: 1 }] }
          : { ok: true, channels: [{ id: 'C1', name: 'general' }], response_metadata: { next_cursor: 'n' } },
    });
    expect(await slack.call('list_channels', { name: '#Ops' })).toEqual({
      channels: [{ id: 'C2', name: 'ops', private: true }],
    });
  });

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

  it('posts text that cannot mention anyone', async () => {
    const slack = await readyMade('slack', { 'POST /chat.postMessage': { ok: true, channel: 'C1', ts, message: {} } });
    expect(await slack.call('post_message', { channel: 'C1', thread: ts, text: '<!channel> R&D' })).toEqual({
      channel: 'C1',
      ts,
    });
    expect(Object.fromEntries(new URLSearchParams(slack.requests[0].body))).toEqual({
      channel: 'C1',
      thread_ts: ts,
      text: '&lt;!channel&gt; R&amp;D',
    });
  });

  it('reports a failure that Slack sends as 200', async () => {
    const slack = await readyMade('slack', { 'POST /chat.postMessage': { ok: false, error: 'not_in_channel' } });
    expect(await slack.refusal('post_message', { channel: 'C1', text: 'Hi' })).toContain('not_in_channel');
  });
});
