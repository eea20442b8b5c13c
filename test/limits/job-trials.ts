import { setTimeout as wait } from 'node:timers/promises';
import { defineTool, tool } from 'mcp-drawbridge';
import { storesOn } from 'mcp-drawbridge/bridge';
import * as z from 'zod';
import { DAY, MINUTE, SECOND } from '../../lib/common/clock.ts';
import { StoreUnavailableError } from '../../lib/stores/errors.ts';
import { rpc } from '../support/sign-in.ts';
import {
  list,
  MIB,
  onBridge,
  postModern,
  type Setting,
  said,
  serving,
  skipSleeps,
  throwing,
  tokenAfter,
  x,
} from './trial.ts';

const QUESTION = { message: 'Sure?', schema: z.object({ isSure: z.boolean() }) };
const WITH_TASKS = { elicitation: { form: {} }, extensions: { 'io.modelcontextprotocol/tasks': {} } };

const done = () => tool.text('done');
const lasting = (time: number) => (_, ctx) => wait(time, done(), { signal: ctx.signal, ref: false });

const withJob = (setting: Setting, handler, { background = true, bridge = {}, ...options } = {}) =>
  serving(setting, { tools: [defineTool({ name: 'job', background }, handler)], ...options }, bridge);

const start = (setting: Setting) => postModern(setting, 'tools/call', { name: 'job' }, WITH_TASKS);
const started = async (setting: Setting): Promise<string> => (await start(setting)).body.result.taskId;
// `name` is for the header.
const get = (setting: Setting, taskId: string) =>
  postModern(setting, 'tasks/get', { taskId, name: taskId }, WITH_TASKS);

/** Polls until the task matches, and gives the last reply. */
async function until(setting: Setting, taskId: string, expected: RegExp) {
  for (let polls = 1; ; polls++) {
    const reply = await get(setting, taskId);
    if (expected.test(reply.text) || polls === 1000) return reply;
    await wait(20);
  }
}

const ended = async (setting: Setting) => until(setting, await started(setting), /"(completed|failed)"/);

/** What another instance says of the job, some time later. */
const later = async (setting: Setting, taskId: string, time: number) =>
  get(withJob({ ...setting, accessToken: await tokenAfter(setting, time) }, done), taskId);

/** Options of a bridge whose job store has other methods. `hasFailed` settles when it logs an error. */
function withFaults({ table, clock }: Setting, faults: (jobs) => object) {
  const stores = storesOn(table, clock.now);
  const { promise: hasFailed, resolve } = Promise.withResolvers();
  const log = (line: string) => line.includes('A request failed') && resolve(line);
  return { hasFailed, bridge: { stores: { ...stores, jobs: { ...stores.jobs, ...faults(stores.jobs) } }, log } };
}

const down = () => Promise.reject(new StoreUnavailableError('The table is down'));

export const JOB_TRIALS = onBridge([
  {
    name: 'jobs: maxSeconds of 8,400',
    run: throwing((setting) => withJob(setting, done, { background: { maxSeconds: 8400 } })),
    answer: /^throws: .*maxSeconds.*from 1 to 840/,
  },
  {
    name: 'jobs: maxJobsPerUser of 1,000',
    run: throwing((setting) => withJob(setting, done, { maxJobsPerUser: 1000 })),
    answer: /^throws: .*maxJobsPerUser.*from 1 to 100/,
  },
  {
    name: 'jobs: 100 unfinished ones of one user',
    async run(setting) {
      const { promise, resolve } = Promise.withResolvers();
      const server = withJob(setting, () => promise);
      const texts: string[] = [];
      while (texts.length < 100) texts.push((await start(server)).text);
      resolve(done());
      return `refused: after ${texts.filter((text) => text.includes('taskId')).length}: ${texts[99]}`;
    },
    answer: /^refused: after 10: .*10 unfinished jobs, which is the limit/,
  },
  {
    name: 'jobs: one of ten times its maxSeconds',
    run: (setting) => ended(withJob(setting, lasting(10 * SECOND), { background: { maxSeconds: 1 } })),
    answer: /^200 .*ran out of time/,
    isSlow: true,
  },
  {
    name: 'jobs: one of 200 s, for a client without tasks',
    async run(setting) {
      const server = withJob(setting, lasting(200 * SECOND));
      const seconds = (since: number) => Math.floor((performance.now() - since) / SECOND);
      const calledAt = performance.now();
      const { jobId } = JSON.parse((await said(server, 'job')).replace('result: ', ''));
      const [first, askedAt] = [seconds(calledAt), performance.now()];
      return `${await said(server, 'job_status', { jobId })} after ${first} s and ${seconds(askedAt)} s`;
    },
    answer: /^result: .*goes on in the background.* after 2\d s and 1\d s$/,
    isSlow: true,
    isIdle: true,
  },
  {
    name: 'jobs: arguments of 40 MiB',
    run: (setting) =>
      postModern(withJob(setting, done), 'tools/call', { name: 'job', arguments: { text: x(40 * MIB) } }, WITH_TASKS),
    answer: /^413 .*limit of 4194304 bytes/,
  },
  {
    name: 'jobs: a result of 55 MB',
    run: (setting) => ended(withJob(setting, () => tool.text(x(55e6)))),
    answer: /^200 .*limit.*"isError":true/,
  },
  {
    name: 'jobs: a progress message of 3,000 characters',
    async run(setting) {
      const server = withJob(setting, (input, ctx) => {
        ctx.progress(1, 2, x(3000));
        return lasting(MINUTE)(input, ctx);
      });
      return until(server, await started(server), /statusMessage/);
    },
    answer: /^200 .*"x{300}… \(1 of 2\)"/,
    isSlow: true,
  },
  {
    name: 'jobs: 1,000 questions',
    run: (setting) =>
      ended(withJob(setting, (_, ctx) => Promise.all(list(1000, (at) => ctx.elicit(`question${at}`, QUESTION))))),
    answer: /^200 .*may ask 100 questions/,
  },
  {
    name: 'jobs: 10 MB kept for a question',
    run: (setting) =>
      ended(
        withJob(setting, async (_, ctx) => {
          await ctx.once('large', async () => x(1e7));
          return ctx.elicit('sure', QUESTION);
        }),
      ),
    answer: /^200 .*ctx.once exceed the limit of 1000000 bytes/,
  },
  {
    name: 'jobs: a question that is left for 300 minutes',
    async run(setting) {
      const server = withJob(setting, (_, ctx) => ctx.elicit('sure', QUESTION));
      const { body } = await until(server, await started(server), /input_required/);
      return later(setting, body.result.taskId, 300 * MINUTE);
    },
    answer: /^200 .*not answered within 30 minutes/,
  },
  {
    name: 'jobs: no worker for 50 minutes',
    async run(setting) {
      const { bridge } = withFaults(setting, () => ({ get: down }));
      return later(setting, await started(withJob(setting, done, { bridge })), 50 * MINUTE);
    },
    answer: /^200 .*could not be started, and nothing was done/,
  },
  {
    name: 'jobs: a worker that is silent for 10 minutes',
    async run(setting) {
      const { promise: isRunning, resolve } = Promise.withResolvers();
      // Its reads for the heartbeat never return.
      let isStalled = false;
      const { bridge } = withFaults(setting, (jobs) => ({
        get: (ref) => (isStalled ? new Promise(() => {}) : jobs.get(ref)),
      }));
      const stall = () => {
        isStalled = true;
        resolve(undefined);
        return new Promise(() => {});
      };
      const taskId = await started(withJob(setting, stall, { bridge }));
      await isRunning;
      return later(setting, taskId, 10 * MINUTE);
    },
    answer: /^200 .*worker stopped before it had finished/,
  },
  {
    name: 'jobs: a result that cannot be stored for 500 s',
    async run(setting) {
      skipSleeps(setting);
      const began = setting.clock.time;
      const { bridge, hasFailed } = withFaults(setting, (jobs) => ({
        save: (job, seen) => (job.outcome && setting.clock.time < began + 500 * SECOND ? down() : jobs.save(job, seen)),
      }));
      const taskId = await started(withJob(setting, done, { bridge }));
      await hasFailed;
      const tried = Math.round((setting.clock.time - began) / SECOND);
      const { status, text } = await later(setting, taskId, 450 * SECOND);
      return { status, text: `after ${tried} s: ${text}` };
    },
    answer: /^200 after 50 s: .*Part of the work may have been done/,
  },
  {
    name: 'jobs: one that ended ten days ago',
    async run(setting) {
      const jobId = (await ended(withJob(setting, done))).body.result.taskId;
      const accessToken = await tokenAfter(setting, 10 * DAY);
      return said(withJob({ ...setting, accessToken }, done), 'job_status', { jobId });
    },
    answer: /^error: .*A job is kept for 24 hours/,
  },
  {
    name: 'jobs: listening to 1,000 tasks',
    run: (setting) =>
      postModern(
        withJob(setting, done),
        'subscriptions/listen',
        { notifications: { taskIds: list(1000, String) } },
        WITH_TASKS,
      ),
    answer: /^400 .*at most 100 ids/,
  },
  {
    name: 'jobs: a list of 500',
    async run(setting) {
      const server = withJob(setting, done);
      for (let count = 0; count < 500; count++) await ended(server);
      const { tasks, nextCursor } = (await rpc(server, server.accessToken, 'tasks/list')).body.result;
      return `listed: ${tasks.length}, and ${nextCursor ? 'a' : 'no'} cursor`;
    },
    answer: /^listed: 50, and a cursor$/,
    isSlow: true,
  },
]);
