import { join } from 'node:path';
import { setTimeout as wait } from 'node:timers/promises';
import { startProvider } from '../support/provider.ts';
import { startRunner } from '../support/runner.ts';
import { callTool, refresh, signIn } from '../support/sign-in.ts';

export interface SoakOptions {
  users: number;
  rounds: number;
  /** How many users are busy at once. Each of their requests holds a process of the runner. */
  atOnce: number;
  /** The life of the provider's access tokens. */
  tokenSeconds: number;
}

/** Users sign in, call and refresh on the runner, while the provider's tokens expire and the sweeper runs. */
export async function soak({ users, rounds, atOnce, tokenSeconds }: SoakOptions) {
  const provider = await startProvider();
  provider.settings.expiresIn = tokenSeconds;
  const runner = await startRunner({ folder: join(import.meta.dirname, 'server'), env: provider.env }).catch(
    async (error) => {
      await provider.stop();
      throw error;
    },
  );
  const statuses: Record<number, number> = {};
  const problems: string[] = [];
  const totals = { signIns: 0, calls: 0, clientRefreshes: 0, sweeps: 0, sweeperRefreshes: 0 };
  const target = {
    origin: runner.origin,
    async fetch(url, init) {
      const response = await fetch(url, init);
      if (!String(url).startsWith(runner.origin)) return response;
      statuses[response.status] = (statuses[response.status] ?? 0) + 1;
      if (response.status >= 400) problems.push(`${new URL(url).pathname} answered ${response.status}`);
      return response;
    },
  };
  const clients = new Map<string, Awaited<ReturnType<typeof signIn>>[]>();

  async function call(user: string, { accessToken }) {
    const { body, text } = await callTool(target, accessToken, 'whoami');
    if (body?.result?.content[0].text !== `${user} ${user}`) problems.push(`${user} was told ${text}`);
    totals.calls++;
  }

  async function renew(held) {
    const { status, body } = await refresh(target, held);
    if (status === 200) Object.assign(held, { accessToken: body.access_token, refreshToken: body.refresh_token });
    totals.clientRefreshes++;
  }

  async function visit(index: number, round: number) {
    const user = `user${index}`;
    const held = clients.get(user) ?? [];
    clients.set(user, held);
    // Every fifth user adds a second client, which replaces the provider's tokens under the first.
    if (round === 0 || (round === 1 && index % 5 === 0)) {
      held.push(await signIn(target, { user }));
      totals.signIns++;
    }
    const turn = (index + round) % 3;
    if (turn === 0) provider.expireAccessTokens(user);
    const refreshes = held.flatMap((one) => Array.from({ length: turn }, () => renew(one)));
    await Promise.all([...refreshes, ...held.flatMap((one) => [call(user, one), call(user, one)])]);
  }

  let isBusy = true;
  async function sweepMeanwhile() {
    while (isBusy) {
      const report = (await runner.sweep()) as { refreshed: number; dropped: number; failed: number };
      if (report.dropped !== 0 || report.failed !== 0) problems.push(`The sweeper reported ${JSON.stringify(report)}`);
      totals.sweeps++;
      totals.sweeperRefreshes += report.refreshed;
      await wait(tokenSeconds * 250);
    }
  }

  async function everyRound() {
    for (let round = 0; round < rounds; round++) {
      const queue = Array(users).keys();
      const work = async () => {
        for (const index of queue) await visit(index, round).catch((error) => problems.push(error.message));
      };
      await Promise.all(Array.from({ length: atOnce }, work));
    }
    isBusy = false;
  }

  try {
    await Promise.all([everyRound(), sweepMeanwhile()]);
  } finally {
    isBusy = false;
    await runner.stop().finally(provider.stop);
  }
  const shown = provider.requests.map(({ form }) => form.get('refresh_token')).filter(Boolean);
  if (new Set(shown).size < shown.length) problems.push('A refresh token was sent to the provider twice');
  problems.push(...(runner.logs().match(/.*"level":"error".*/g) ?? []));
  return { users: clients.size, ...totals, providerRefreshes: shown.length, statuses, problems };
}
