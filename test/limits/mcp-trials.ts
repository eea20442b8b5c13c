import { definePrompt, defineTool, prompt, tool } from 'mcp-drawbridge';
import * as z from 'zod';
import { DAY } from '../../lib/common/clock.ts';
import { callTool, rpc } from '../support/sign-in.ts';
import { tools } from './server/server.ts';
import {
  flood,
  KIB,
  list,
  MIB,
  modern,
  nested,
  post,
  postModern,
  type Setting,
  serving,
  type Trial,
  tokenAfter,
  x,
} from './trial.ts';

const call = (name: string, input: object) => (setting: Setting) => callTool(setting, setting.accessToken, name, input);
const callWith = (json: string) => (setting: Setting) =>
  post(
    setting,
    '/mcp',
    `{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"names","arguments":{"names":${json}}}}`,
  );

const initialize = (setting: Setting, name = 'client') =>
  rpc(setting, setting.accessToken, 'initialize', {
    protocolVersion: '2025-11-25',
    capabilities: {},
    clientInfo: { name, version: '1' },
  });

async function openSession(setting: Setting) {
  const headers = { 'mcp-session-id': (await initialize(setting)).headers.get('mcp-session-id') };
  return { headers, send: (method: string, params = {}) => rpc(setting, setting.accessToken, method, params, headers) };
}

const streaming = (setting: Setting, maxSeconds = 300) => serving(setting, { tools, streaming: { maxSeconds } });

export const MCP_TRIALS: Trial[] = [
  {
    name: '/mcp: a body of 40 MiB',
    on: 'both',
    run: (setting) => post(setting, '/mcp', flood(40 * MIB)),
    answer: /^413 .*limit of 4194304 bytes/,
    gatewayAnswer: /^413 /,
  },
  { name: '/mcp: nested 1,000 deep', on: 'runner', run: callWith(nested(1000)), answer: /^400 .*more than 100 levels/ },
  {
    name: '/mcp: nested 2,000,000 deep',
    on: 'runner',
    run: (setting) => callWith(nested(2_000_000))(setting),
    answer: /^400 .*more than 100 levels/,
  },
  {
    name: '/mcp: a batch of 500',
    on: 'runner',
    run: (setting) =>
      post(setting, '/mcp', JSON.stringify(list(500, (id) => ({ jsonrpc: '2.0', id, method: 'ping' })))),
    answer: /^400 .*1 to 50 messages/,
  },
  {
    name: '/mcp: 2,000,000 wrong arguments',
    on: 'runner',
    run: (setting) => callWith(`[${'1,'.repeat(2_000_000)}1]`)(setting),
    answer: /^400 .*limit of 100000 values/,
  },
  {
    name: '/mcp: as many wrong arguments as a body may hold',
    on: 'runner',
    run: callWith(`[${'1,'.repeat(99_900)}1]`),
    answer: /^200 (?=.{0,4300}"isError":true).*…99881 more/,
  },
  {
    name: 'a result of 55 MB',
    on: 'runner',
    run: call('result', { size: 55e6 }),
    answer: /^200 .*limit.*"isError":true/,
  },
  {
    name: 'an image of 55 MB',
    on: 'runner',
    run: call('image', { size: 55e6 }),
    answer: /^200 .*limit.*"isError":true/,
  },
  {
    name: 'a streamed result of 200 MB',
    on: 'bridge',
    run: (setting) => call('result', { size: 200e6 })(streaming(setting)),
    answer: /^200 .*limit.*"isError":true/s,
  },
  {
    name: 'logs of 2.5 MB beside a result are dropped',
    on: 'runner',
    async run(setting) {
      const { send } = await openSession(setting);
      await send('logging/setLevel', { level: 'info' });
      const { status, text } = await send('tools/call', { name: 'log', arguments: { size: 2.5e6 } });
      return { status, text: `${Math.round(text.length / 1e4) * 10} kB, ending ${text.slice(-100)}` };
    },
    answer: /^200 250 kB.*done/s,
  },
  {
    name: 'a call of ten times maxSeconds',
    on: 'bridge',
    run: (setting) => call('sleep', { size: 30_000 })(streaming(setting, 3)),
    answer: /^200 .*ran out of time/s,
  },
  {
    name: 'a list of 2,000 tools',
    on: 'bridge',
    async run(setting) {
      const server = serving(setting, {
        tools: list(2000, (at) => defineTool({ name: `tool${at}` }, () => tool.text(''))),
      });
      const { tools, nextCursor } = (await rpc(server, server.accessToken, 'tools/list')).body.result;
      return `listed: ${tools.length}, and ${nextCursor ? 'a' : 'no'} cursor`;
    },
    answer: /^listed: 200, and a cursor$/,
  },
  {
    name: '1,000 completions',
    on: 'bridge',
    run(setting) {
      const options = { name: 'ask', schema: z.object({ of: z.string() }), complete: { of: () => list(1000, String) } };
      const server = serving(setting, { prompts: [definePrompt(options, () => prompt.message('Ask'))] });
      const params = { ref: { type: 'ref/prompt', name: 'ask' }, argument: { name: 'of', value: '' } };
      return rpc(server, server.accessToken, 'completion/complete', params);
    },
    answer: /^200 .*"99"\],"total":1000,"hasMore":true/,
  },
  {
    name: 'a resource URI of 80 KiB',
    on: 'runner',
    run: (setting) => rpc(setting, setting.accessToken, 'resources/read', { uri: `notes://${x(80 * KIB)}` }),
    answer: /^200 .*limit of 8192/,
  },
  {
    name: 'clientInfo of 320 kB',
    on: 'runner',
    run: (setting) => initialize(setting, x(320_000)),
    answer: /^400 .*limit of 32000 bytes/,
  },
  {
    name: 'a session id of 2,560 characters',
    on: 'runner',
    run: (setting) => rpc(setting, setting.accessToken, 'ping', {}, { 'mcp-session-id': x(2560) }),
    answer: /^404 .*Session not found/,
  },
  {
    name: 'a session that has been idle for 70 days',
    on: 'bridge',
    async run(setting) {
      const { send } = await openSession(setting);
      setting.accessToken = await tokenAfter(setting, 70 * DAY);
      return send('ping');
    },
    answer: /^404 .*Session not found/,
  },
  {
    name: '1,000 subscriptions',
    on: 'bridge',
    async run(setting) {
      const { send } = await openSession(setting);
      for (let index = 1; index < 1000; index++) await send('resources/subscribe', { uri: `notes://${index}` });
      return send('resources/subscribe', { uri: 'notes://1000' });
    },
    answer: /^200 .*limit is 100 subscribed/,
  },
  {
    name: 'a subscribed URI of 20 KiB',
    on: 'runner',
    run: async (setting) => (await openSession(setting)).send('resources/subscribe', { uri: `notes://${x(20 * KIB)}` }),
    answer: /^200 .*at most 2048 bytes/,
  },
  {
    name: 'an answer of 2.8 MB',
    on: 'bridge',
    async run(setting) {
      const live = streaming(setting);
      const answer = JSON.stringify({ jsonrpc: '2.0', id: 'question', result: { text: x(2.8e6) } });
      return post(live, '/mcp', answer, (await openSession(live)).headers);
    },
    answer: /^413 .*limit of 280000 bytes/,
  },
  {
    name: '10 MB kept between rounds',
    on: 'runner',
    run: (setting) => postModern(setting, 'tools/call', { name: 'remember', arguments: { size: 1e7 } }),
    answer: /^200 .*limit of 1000000 bytes/,
  },
  {
    name: '100 streams of one user',
    on: 'bridge',
    async run(setting) {
      const live = streaming(setting);
      const { body, headers } = modern('subscriptions/listen', { notifications: { toolsListChanged: true } });
      Object.assign(headers, {
        accept: 'text/event-stream',
        authorization: `Bearer ${live.accessToken}`,
        'content-type': 'application/json',
      });
      const replies: Response[] = [];
      while (replies.length < 100)
        replies.push(await live.fetch(`${live.origin}/mcp`, { method: 'POST', body, headers }));
      const open = replies.filter(({ ok }) => ok);
      await Promise.all(open.map((reply) => reply.body.cancel()));
      return { status: replies[99].status, text: `after ${open.length}: ${await replies[99].text()}` };
    },
    answer: /^429 after 10: .*10 streams open/,
  },
  {
    name: 'a notification of 300 kB',
    on: 'runner',
    run: call('notify', { size: 3e5 }),
    answer: /^200 .*limit is 30000/,
  },
];
