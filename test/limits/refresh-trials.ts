import { setTimeout as wait } from 'node:timers/promises';
import { defineServer } from 'mcp-drawbridge';
import { HOUR, MINUTE, SECOND } from '../../lib/common/clock.ts';
import { StoreUnavailableError } from '../../lib/stores/errors.ts';
import { bridgeOnBench } from '../simulation/bridge.ts';
import { authFor, CALENDAR, type Deployment, FIRST_DEPLOYMENT, server } from '../simulation/server.ts';
import { callTool, refresh, signIn } from '../support/sign-in.ts';
import { onBridge } from './trial.ts';

type Bench = ReturnType<typeof bridgeOnBench>;
type Held = Awaited<ReturnType<typeof signIn>>;
type Refresher = (bench: Bench, held: Held) => Promise<string | number>;

const byClient: Refresher = async (bench, held) => (await refresh(bench, held)).status;
const byCall: Refresher = async (bench, held) => (await callTool(bench, held.accessToken, 'whoami')).status;
const bySweeper: Refresher = async (bench) => `${(await bench.sweep()).failed} failed`;

const unlimited = (deployment: Deployment) =>
  authFor(deployment, { provider: {}, auth: { rateLimits: { register: 10_000 } } });

/** A user whose access token is good, while the provider's needs a refresh. */
async function whenDue(wrap?: Parameters<typeof bridgeOnBench>[0]) {
  const bench = bridgeOnBench(wrap);
  bench.provider.settings.expiresIn = 600;
  const held = await signIn(bench);
  bench.clock.time += 10 * MINUTE;
  const began = bench.clock.time;
  return { bench, held, seconds: () => Math.round((bench.clock.time - began) / SECOND) };
}

/** The table takes no write from the provider's answer on. Afterwards the same instance must save what it held. */
const whileTableIsDown = (downSeconds: number, refresher: Refresher) => async () => {
  let isDown = () => false;
  const { bench, held, seconds } = await whenDue((table) => ({
    ...table,
    update: (...write) => (isDown() ? Promise.reject(new StoreUnavailableError('Down')) : table.update(...write)),
  }));
  bench.provider.settings.expiresIn = 3600;
  bench.provider.settings.intercept = () => {
    isDown = () => seconds() < downSeconds;
  };
  const during = `${await refresher(bench, held)} after ${seconds()} s`;
  bench.clock.time += (downSeconds - seconds()) * SECOND;
  return `${during}, then ${await byClient(bench, held)} with ${bench.provider.count('refresh_token')} refresh`;
};

/** An instance takes the lease, and is never heard of again. */
async function afterDeathOf(refresher: Refresher, options = {}) {
  const due = await whenDue();
  const { promise: isAsked, resolve } = Promise.withResolvers();
  const hang = () => new Promise(() => resolve(undefined));
  void refresher({ ...due.bench, ...due.bench.instance({ fetch: hang, ...options }) }, due.held);
  await isAsked;
  return due;
}

const takingOverFrom = (refresher: Refresher, options?: object) => async () => {
  const { bench, held, seconds } = await afterDeathOf(refresher, options);
  for (let tries = 0; tries < 100; tries++) {
    if ((await byClient(bench, held)) === 200) return `served: after ${seconds()} s`;
  }
  return 'never served';
};

export const REFRESH_TRIALS = onBridge([
  {
    name: "refresh: the table is down for 270 s of a client's refresh",
    run: whileTableIsDown(270, byClient),
    answer: /^503 after 2[5-7] s, then 200 with 1 refresh$/,
  },
  {
    name: 'refresh: the table is down for 460 s of a call',
    run: whileTableIsDown(460, byCall),
    answer: /^503 after 4[4-7] s, then 200 with 1 refresh$/,
  },
  {
    name: 'refresh: the table is down for 2,280 s of a sweep',
    run: whileTableIsDown(2280, bySweeper),
    answer: /^1 failed after 22[6-8] s, then 200 with 1 refresh$/,
  },
  {
    name: "refresh: a client's refresh never gives the lease back",
    run: takingOverFrom(byClient),
    answer: /^served: after 3[34] s$/,
  },
  {
    name: 'refresh: a sweep never gives the lease back',
    run: takingOverFrom(bySweeper),
    answer: /^served: after 23[45] s$/,
  },
  {
    name: 'refresh: a call of 870 s never gives the lease back',
    run: takingOverFrom(byCall, { server: defineServer({ ...server, streaming: { maxSeconds: 870 } }) }),
    answer: /^served: after 30[01] s$/,
  },
  {
    name: "refresh: another instance's takes 200 s",
    async run() {
      const { bench, held, seconds } = await afterDeathOf(bySweeper);
      return `${await byClient(bench, held)} after ${seconds()} s`;
    },
    answer: /^503 after 20 s$/,
  },
  {
    name: 'refresh: ten requests in each pause after a failure',
    async run() {
      const { bench, held } = await whenDue();
      bench.provider.settings.intercept = () => new Response(null, { status: 500 });
      for (let sent = 0; sent < 20; sent++, bench.clock.time += 150) await refresh(bench, held);
      return `asked: ${bench.provider.count('refresh_token')} times in 3 s`;
    },
    answer: /^asked: 2 times in 3 s$/,
  },
  {
    name: 'refresh: a Retry-After of ten hours',
    async run() {
      const { bench, held } = await whenDue();
      const headers = { 'retry-after': `${(10 * HOUR) / SECOND}` };
      bench.provider.settings.intercept = () => new Response(null, { status: 429, headers });
      const first = await refresh(bench, held);
      bench.provider.settings.intercept = undefined;
      bench.clock.time += HOUR;
      return `${first.status} for ${first.headers.get('retry-after')} s, then ${await byClient(bench, held)}`;
    },
    answer: /^503 for 3600 s, then 200$/,
  },
  {
    name: 'refresh: ten times the work that fits in a sweep',
    async run() {
      const bench = bridgeOnBench(undefined, { auth: unlimited(FIRST_DEPLOYMENT) });
      for (let user = 0; user < 640; user++) await signIn(bench, { user: `user${user}` });
      bench.clock.time += 55 * MINUTE;
      // The provider answers all who are waiting every 50 s.
      const waiting: (() => void)[] = [];
      bench.provider.settings.intercept = () => new Promise((resolve) => waiting.push(() => resolve(undefined)));
      let [report, most] = [undefined, 0];
      const sweeping = bench.sweep().then((swept) => (report = swept));
      const began = bench.clock.time;
      while (!report) {
        await wait(500);
        most = Math.max(most, waiting.length);
        if (waiting.length > 0) bench.clock.time += 50 * SECOND;
        for (const answer of waiting.splice(0)) answer();
      }
      await sweeping;
      return `swept: ${report.refreshed}, ${most} at a time, in ${(bench.clock.time - began) / SECOND} s, with a lag of ${report.lagSeconds} s`;
    },
    answer: /^swept: 64, 16 at a time, in 200 s, with a lag of 500 s$/,
    isSlow: true,
  },
  {
    name: 'a spent refresh token after 50 minutes, before and after its successor is used',
    async run(setting) {
      await refresh(setting, setting);
      setting.clock.time += 50 * MINUTE;
      const repeated = await refresh(setting, setting);
      await refresh(setting, { ...setting, refreshToken: repeated.body.refresh_token });
      setting.clock.time += 50 * MINUTE;
      return `${repeated.status} and then ${(await refresh(setting, setting)).text}`;
    },
    answer: /^200 and then .*invalid_grant.*spent/,
  },
  {
    name: '1,000 clients of one user that are sent to sign in for a scope',
    async run() {
      const bench = bridgeOnBench(undefined, { auth: unlimited(FIRST_DEPLOYMENT) });
      const clients: Held[] = [];
      while (clients.length < 1000) clients.push(await signIn(bench));
      const wider = bench.instance({ auth: unlimited({ ...FIRST_DEPLOYMENT, calendar: {} }) });
      const call = async (held: Held) => (await callTool(wider, held.accessToken, CALENDAR)).status;
      for (const held of clients) await call(held);
      const [last, forgotten] = [clients[900], clients[899]];
      const refreshed = [await byClient(wider, last), await byClient(wider, forgotten)];
      return `refreshed: ${refreshed.join(' and ')}, then ${await call(forgotten)} and ${await byClient(wider, forgotten)}`;
    },
    answer: /^refreshed: 400 and 200, then 401 and 400$/,
    isSlow: true,
  },
]);
