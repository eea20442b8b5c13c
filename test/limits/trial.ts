import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defineServer } from 'mcp-drawbridge';
import { systemClock } from '../../lib/common/clock.ts';
import { bridgeOnBench } from '../simulation/bridge.ts';
import { callTool, refresh, request, signIn } from '../support/sign-in.ts';
import auth from './server/auth.ts';
import server from './server/server.ts';

export const KIB = 1024;
export const MIB = 1024 * KIB;

/** A server, its provider and a signed-in user. Only a bridge in this process has `clock` and `instance`. */
export type Setting = Awaited<ReturnType<typeof inProcess>>;

type Answer = { status: number; text: string } | string;

/** One limit, exceeded tenfold. `answer` must match the status and text of what comes back. */
export interface Trial {
  name: string;
  /** `runner`: the gateway lets it through. `both`: the gateway refuses first, with `gatewayAnswer`. */
  on: 'runner' | 'bridge' | 'both';
  run(setting: Setting): Answer | Promise<Answer>;
  answer: RegExp;
  gatewayAnswer?: RegExp;
  /** It takes seconds, waits out a time limit or changes the environment, so only `npm run limits` runs it. */
  isSlow?: true;
  /** It only waits, for long, and so runs beside the others. */
  isIdle?: true;
}

export async function inProcess() {
  const bench = bridgeOnBench(undefined, { auth, server });
  // A stream polls between sleeps, so these must take real time.
  bench.clock.sleep = systemClock.sleep;
  return { ...bench, ...(await signIn(bench)) };
}

export async function answerOf(trial: Trial, setting: Setting) {
  const answer = await trial.run(setting);
  return typeof answer === 'string' ? answer : `${answer.status} ${answer.text}`;
}

/** For trials that bring their own server, or need none. */
export const onBridge = (trials: Omit<Trial, 'on'>[]) => trials.map((trial): Trial => ({ ...trial, on: 'bridge' }));

/** The same user and table, with another server. `more` are options of the bridge. */
export const serving = (setting: Setting, options: object, more = {}) => ({
  ...setting,
  ...setting.instance({ server: defineServer({ name: 'acme', version: '1', ...options }), ...more }),
});

/** What a tool says, after `result:` or `error:`. */
export async function said(setting: Setting, name: string, input = {}) {
  const { status, text, body } = await callTool(setting, setting.accessToken, name, input);
  if (!body?.result) return `${status} ${text}`;
  return `${body.result.isError ? 'error' : 'result'}: ${body.result.content.map((part) => part.text).join('\n')}`;
}

export const throwing = (work: (setting: Setting) => unknown) => async (setting: Setting) => {
  try {
    await work(setting);
    return 'accepted';
  } catch (error) {
    return `throws: ${error.message}`;
  }
};

/** Moves the clock, and gives a new access token. */
export async function tokenAfter(setting: Setting, time: number): Promise<string> {
  setting.clock.time += time;
  return (await refresh(setting, setting)).body.access_token;
}

/** From now on a sleep moves the clock, and takes no time. */
export function skipSleeps({ clock }: Setting) {
  clock.sleep = async (time) => {
    clock.time += time;
  };
}

export const x = (length: number) => 'x'.repeat(length);
export const nested = (levels: number) => '['.repeat(levels) + ']'.repeat(levels);
export const list = <T>(length: number, item: (index: number) => T) => Array.from({ length }, (_, at) => item(at));

/** A body that takes no memory until it is read. */
export function flood(bytes: number) {
  let left = bytes;
  return new ReadableStream({
    pull(controller) {
      controller.enqueue(new Uint8Array(Math.min(left, 64 * KIB)).fill(32));
      left -= 64 * KIB;
      if (left <= 0) controller.close();
    },
  });
}

export const post = (setting: Setting, path: string, body: string | ReadableStream, headers = {}) =>
  request(setting, path, {
    method: 'POST',
    body,
    duplex: 'half',
    headers: {
      authorization: `Bearer ${setting.accessToken}`,
      accept: 'application/json, text/event-stream',
      'content-type': 'application/json',
      ...headers,
    },
  } as RequestInit);

/** A 2026-07-28 request. */
export const modern = (
  method: string,
  params: { name?: string; [other: string]: unknown },
  capabilities: object = { elicitation: { form: {} } },
) => ({
  body: JSON.stringify({
    jsonrpc: '2.0',
    id: 1,
    method,
    params: {
      ...params,
      _meta: {
        'io.modelcontextprotocol/protocolVersion': '2026-07-28',
        'io.modelcontextprotocol/clientInfo': { name: 'client', version: '1' },
        'io.modelcontextprotocol/clientCapabilities': capabilities,
      },
    },
  }),
  headers: {
    'mcp-protocol-version': '2026-07-28',
    'mcp-method': method,
    ...(params.name && { 'mcp-name': params.name }),
  },
});

export function postModern(setting: Setting, ...request: Parameters<typeof modern>) {
  const { body, headers } = modern(...request);
  return post(setting, '/mcp', body, headers);
}

/** Repeats a 2026-07-28 call for as long as it asks for input, with one answer to every question. */
export async function inRounds(setting: Setting, name: string, answer: object, capabilities?: object) {
  let state = {};
  for (let rounds = 1; rounds <= 40; rounds++) {
    const { status, text, body } = await postModern(setting, 'tools/call', { name, ...state }, capabilities);
    if (body.result?.resultType !== 'input_required') return `${status} after ${rounds} rounds: ${text}`;
    const { requestState, inputRequests = {} } = body.result;
    state = {
      requestState,
      inputResponses: Object.fromEntries(Object.keys(inputRequests).map((key) => [key, answer])),
    };
  }
  return 'endless';
}

export async function inFolder<T>(work: (folder: string) => T): Promise<Awaited<T>> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'drawbridge-limits-')));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
