import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, expect, test, vi } from 'vitest';
import { PAYLOAD_LIMIT } from '../../local/lambda/pool.ts';
import { poolsIn } from './pools.ts';
import { PATIENTLY, startGate } from './probe.ts';

const folder = mkdtempSync(join(tmpdir(), 'drawbridge-pool-'));
const { poolOf, pools } = poolsIn(folder);
const gate = await startGate();

afterEach(() => Promise.all(pools.map((pool) => pool.stop())));
afterAll(() => {
  gate.close();
  rmSync(folder, { recursive: true });
});

test('calls made one after another alternate between two instances', async () => {
  const { call } = poolOf('return id');
  const ids = [await call(), await call(), await call(), await call()];
  expect(ids[0]).not.toBe(ids[1]);
  expect(ids.slice(2)).toEqual(ids.slice(0, 2));
});

test('a handler that takes a callback is refused, as on Node.js 24', async () => {
  const top = 'exports.old = (event, context, callback) => callback(null, 1)';
  await expect(poolOf('', { top, exportName: 'old' }).call()).rejects.toThrow('CallbackHandlerDeprecated');
});

test('fifty calls that all wait at once get an instance each', { timeout: 120_000 }, async () => {
  const { call } = poolOf(`await new Promise((done) => require('node:http').get('${gate.url}', done)); return id`);
  const calls = Array.from({ length: 50 }, () => call());
  await vi.waitUntil(() => gate.waiting() === 50, PATIENTLY);
  gate.open();
  expect(new Set(await Promise.all(calls)).size).toBe(50);
});

test('beyond its bound a pool queues, and an instance never serves two calls at once', async () => {
  const body = 'const others = busy++; await new Promise((done) => setTimeout(done, 5)); busy--; return { id, others }';
  const { call } = poolOf(body, { max: 3, top: 'let busy = 0' });
  const results = await Promise.all(Array.from({ length: 60 }, () => call()));
  expect(new Set(results.map(({ id }) => id)).size).toBeLessThanOrEqual(3);
  expect(results.filter(({ others }) => others > 0)).toEqual([]);
});

test('tools that spin do not keep the next call waiting for ever', async () => {
  const { call } = poolOf("while (event.spin); return 'served'");
  for (const spinning of [call({ spin: true }), call({ spin: true })]) spinning.catch(() => {});
  expect(await call()).toBe('served');
});

test('a queued call whose caller gave up never runs', async () => {
  const { call } = poolOf(`if (event.wait) await fetch('${gate.url}'); return ++count`, {
    max: 1,
    top: 'let count = 0',
  });
  const patience = new AbortController();
  const first = call({ wait: true });
  const abandoned = expect(call({}, { signal: patience.signal })).rejects.toThrow('stopped waiting');
  await vi.waitUntil(() => gate.waiting() === 1, PATIENTLY);
  patience.abort();
  gate.open();
  await abandoned;
  expect([await first, await call()]).toEqual([1, 2]);
});

test('a function sees only its own environment', async () => {
  const { call } = poolOf('return Object.keys(process.env).sort()', { environment: { ONLY: 'this' } });
  expect(await call()).toEqual(['AWS_LAMBDA_LOG_STREAM_NAME', 'ONLY']);
});

test.each([
  ['loops for ever', 'for (;;);', 'Task timed out after 2 seconds', 2],
  ['fills its memory', 'const all = []; for (;;) all.push(new Array(1e4).fill(1))', 'memory', 100],
  ['exits', 'process.exit(3)', 'Runtime exited with status 3', 100],
  ['throws', 'throw new Error("thrown")', 'thrown', 100],
  ['leaves a rejection unhandled', 'Promise.reject(new Error("stray")); await new Promise(() => {})', 'stray', 100],
  ['returns over 6 MB', `return 'x'.repeat(${PAYLOAD_LIMIT})`, '6 MB', 100],
])('a function that %s fails that call alone, and says why', async (_what, code, reason, timeoutSeconds) => {
  const { call, output } = poolOf(`if (event.fail) { ${code} } return 'fine'`, { max: 1, timeoutSeconds });
  await expect(call({ fail: true })).rejects.toThrow(reason);
  expect(output.join('')).toContain(reason);
  expect(await call()).toBe('fine');
});

test('a bundle that does not load fails every waiting call', async () => {
  const { call } = poolOf('', { top: 'throw new Error("no load")' });
  const results = await Promise.allSettled(Array.from({ length: 5 }, () => call()));
  expect(results.map((result) => result.reason.message.includes('no load'))).toEqual(Array(5).fill(true));
});

test('an event over 6 MB is refused before any function sees it', async () => {
  await expect(poolOf('return 1').call({ body: 'x'.repeat(PAYLOAD_LIMIT) })).rejects.toMatchObject({ status: 413 });
});

test('of 20,000 calls at once, those beyond the queue of 2,000 are refused at once', async () => {
  const { call } = poolOf('return 1', { max: 1 });
  const outcomes = await Promise.all(Array.from({ length: 20_000 }, () => call().catch(({ status }) => status)));
  expect([outcomes.indexOf(429), outcomes.lastIndexOf(1)]).toEqual([2001, 2000]);
});

test('work that was not awaited is frozen until the next invocation', async () => {
  const { call, output } = poolOf('console.log("during"); setImmediate(() => console.log("after"))', { max: 1 });
  const other = poolOf('return 1');
  await call();
  await other.call();
  expect(output).toEqual(['during\n']);
  await call();
  expect(output).toEqual(['during\n', 'after\n', 'during\n']);
});

test('draining lets a running call finish', async () => {
  const { call, drain } = poolOf(`await fetch('${gate.url}'); return 'finished'`);
  const running = call();
  await vi.waitUntil(() => gate.waiting() === 1, PATIENTLY);
  const drained = drain();
  gate.open();
  expect(await running).toBe('finished');
  await drained;
  await expect(call()).rejects.toThrow('stopped');
});

test('an instance that is a process works in its asset, is frozen between calls, and is replaced after a crash', async () => {
  const body = `if (event.fail) await new Promise(() => Promise.reject(new Error('stray')));
    return [process.cwd(), late]`;
  const { call } = poolOf(body, { isProcess: true, max: 1, top: 'let late = 0; setInterval(() => late++, 20)' });
  const [cwd, before] = await call();
  await new Promise((done) => setTimeout(done, 1000));
  const [, after] = await call();

  expect(cwd).toBe(realpathSync(folder));
  expect(after - before).toBeLessThan(10);
  await expect(call({ fail: true })).rejects.toThrow('stray');
  expect((await call())[0]).toBe(cwd);
});
