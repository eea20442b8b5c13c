import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { fixture as runnerFixture } from '../runner/probe.ts';
import { OFFICIAL_CLIENTS } from '../support/official-clients.ts';
import { serve } from '../support/provider.ts';
import { startRunner } from '../support/runner.ts';
import { deploy, drawbridge, host, PATIENTLY, person, ROBOT } from './command.ts';
import { startProxy } from './proxy.ts';

let runner: Awaited<ReturnType<typeof deploy>>;
beforeAll(async () => {
  runner = await deploy('streaming');
});
afterAll(() => runner?.stop());

describe.each(OFFICIAL_CLIENTS)('connect for %s', (kind) => {
  it('passes on mid-call questions, and each notification once, with no stream held', async () => {
    const answer = { action: 'accept', content: { name: 'Ann', age: 3 } };
    const requests = [];
    const proxy = await startProxy(runner.origin, (request, forward) => {
      if (request.url === proxy.mcpUrl) requests.push(request.headers.get('mcp-method') ?? request.method);
      return forward();
    });
    const { call, subscribe, seen } = await host(kind, ['connect', proxy.mcpUrl], ROBOT, () => answer);

    expect(JSON.parse(await call('ask'))).toEqual(answer);
    await subscribe('notes://inbox');
    await call('touch', { uri: 'notes://inbox' });
    await call('reshuffle');

    await vi.waitFor(
      () => expect(seen.heard).toEqual(['notes://inbox', 'notifications/tools/list_changed']),
      PATIENTLY,
    );
    expect(requests.filter((request) => ['GET', 'subscriptions/listen'].includes(request))).toEqual([]);
  });

  it('passes on progress while a call runs, and gives no reply to a cancelled one', async () => {
    const { call, seen } = await host(kind, ['connect', runner.mcpUrl], ROBOT);
    const cancel = new AbortController();
    await expect(call('wait', {}, { signal: cancel.signal, onprogress: () => cancel.abort('enough') })).rejects.toThrow(
      'enough',
    );
    // Lambda never learns that a caller has hung up, which is how a 2026-07-28 client cancels.
    if (kind === 'sdk1') await vi.waitFor(() => expect(runner.logs()).toContain('wait was cancelled'), PATIENTLY);
    expect([await call('regional', { region: 'eu' }), seen.errors]).toEqual(['{"region":"eu"}', []]);
  });

  it("uses the server's own streams where it has no WebSocket API", async () => {
    const proxy = await startProxy(runner.origin, (request, forward) =>
      request.url.endsWith('/notifications') ? new Response(null, { status: 404 }) : forward(),
    );
    const { call, subscribe, seen } = await host(kind, ['connect', proxy.mcpUrl], ROBOT);
    await subscribe('notes://inbox');
    await call('touch', { uri: 'notes://inbox' });
    await vi.waitFor(() => expect(seen.heard).toEqual(['notes://inbox']), PATIENTLY);
  });
});

describe('check', () => {
  it('passes a sound deployment, whose events arrive apart', async () => {
    const { code, stdout } = await drawbridge(['check', runner.mcpUrl], person());
    expect(stdout).toMatch(/^(ok .*\n){12}$/);
    expect([code, stdout.includes('they arrive apart')]).toEqual([0, true]);
  });

  it.each([
    ['until the stream ends', (response) => response.text(), 'held back for over 20 s'],
    ['and cuts the stream short', async (response) => (await response.body.getReader().read()).value, 'all at once'],
  ])('finds a proxy that buffers events %s', async (_, buffer, detail) => {
    const { mcpUrl } = await startProxy(runner.origin, async (_request, forward) => {
      const response = await forward();
      return response.headers.get('content-type') === 'text/event-stream'
        ? new Response(await buffer(response), response)
        : response;
    });
    const { code, stdout, stderr } = await drawbridge(['check', mcpUrl], { env: ROBOT });
    expect(stdout).toMatch(new RegExp(`FAIL +events .*${detail}.*\\n +Fix: Turn off buffering`));
    expect([code, stderr]).toEqual([1, `error: ${mcpUrl} failed these checks: events.\n`]);
  });

  it('finds a challenge that CloudFront has not restored', async () => {
    const { mcpUrl } = await startProxy(runner.origin, async (_, forward) => {
      const response = await forward();
      return response.status === 401
        ? new Response('{}', { headers: [...response.headers, ['x-drawbridge-status', '401']] })
        : response;
    });
    expect((await drawbridge(['check', mcpUrl, '--no-sign-in'])).stdout).toMatch(
      /FAIL +challenge .*\n +Fix: .*viewer-response/,
    );
  });

  it('says how to set missing credentials, and opens no browser', async () => {
    const unset = await startRunner({ folder: runnerFixture('streaming') });
    onTestFinished(unset.stop);
    const alice = person();
    const { code, stdout } = await drawbridge(['check', unset.mcpUrl], alice);
    expect(stdout).toMatch(/FAIL +credentials .*\n +Fix: .*ACME_DOCS_CLIENT_ID.*skip +sign-in/s);
    expect([code, alice.links()]).toEqual([1, []]);
  });

  it('says so when nothing answers, or something else does', async () => {
    const other = await serve(() => new Response('<html>Welcome</html>'));
    const { stdout } = await drawbridge(['check', other.url]);
    await other.stop();
    expect(stdout).toMatch(/^FAIL +health +\/health did not answer as Drawbridge does/);
    expect(stdout.match(/^ +Fix: /gm)).toHaveLength(stdout.match(/^FAIL/gm).length);
    const gone = await drawbridge(['check', other.url]);
    expect(gone).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/^FAIL +health +Could not reach .*ECONNREFUSED.*\n +Fix: .*\n$/),
    });
  });
});
