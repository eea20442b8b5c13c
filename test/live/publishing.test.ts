import { setImmediate as nextTurn } from 'node:timers/promises';
import { defineTool, tool } from 'mcp-drawbridge';
import { expect, it, onTestFinished } from 'vitest';
import { StoreUnavailableError } from '../../lib/stores/errors.ts';
import { MODERN, mcpWorld, said } from '../mcp/world.ts';

const worldOf = (handler, options = {}) => mcpWorld({ tools: [defineTool({ name: 'it' }, handler)], ...options });

it('replies before the deadline though the tool goes on notifying', async () => {
  let isOver = false;
  onTestFinished(() => {
    isOver = true;
  });
  const world = worldOf(async (_input, ctx) => {
    while (!isOver) await ctx.notify.toolsChanged();
  });
  world.state.beforeStore = nextTurn;
  world.state.timeLimit = 1200;
  expect(said((await (await world.raw(MODERN)).call('it')).result)).toMatch(/ran out of time/);
});

it('gives the result, and logs it, when a notification is still unsent at the deadline', async () => {
  const world = worldOf((_input, ctx) => {
    world.state.beforeStore = () => new Promise(() => {});
    ctx.notify.toolsChanged();
    return tool.text('Done');
  });
  world.state.timeLimit = 3000;
  expect(said((await (await world.raw(MODERN)).call('it')).result)).toBe('Done');
  expect(world.logs()).toContain('before all its notifications were published');
});

it('logs pushes that fail, with their cause, for a notification and for a wake', async () => {
  const world = worldOf((_input, ctx) => ctx.notify.toolsChanged().then(() => tool.text('Done')), { streaming: true });
  const post = () => Promise.reject(new StoreUnavailableError('The WebSocket API failed: ForbiddenException'));
  world.services.socketApi = { post };
  const raw = await world.raw('2025-11-25');
  const socket = { kind: 'relay', id: 's', connectionId: 'alice', grantId: 'grant', sessionId: raw.sessionId };
  await world.stores.sockets.add({ ...socket, epoch: 'e', connectedAt: 0, expiresAt: 2 ** 50 });

  expect(said((await raw.call('it')).result)).toBe('Done');
  await raw.end();

  const warning = { level: 'warn', pushed: 0, failed: 1, cause: 'The WebSocket API failed: ForbiddenException' };
  expect(
    world
      .logs()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toMatchObject([warning, warning]);
});

it('takes an answer whose error has no message that can be read', async () => {
  const raw = await worldOf(tool.json, { streaming: true }).raw('2025-11-25');
  const answer = { jsonrpc: '2.0', id: 'question', error: { code: 1, message: { toString: 1 } } };
  expect((await raw.post(answer)).status).toBe(202);
});
