import crypto from 'node:crypto';
import { syncBuiltinESMExports } from 'node:module';
import timers from 'node:timers/promises';
import { seededRandom } from './random.ts';

const START = Date.UTC(2030, 0, 1);

export type Timeline = ReturnType<typeof timeline>;

/** Virtual time, chance and the record of one seed. One thing happens at a time, in an order that the seed decides. */
export function timeline(seed: number) {
  const waiting: { at: number; run?: () => void }[] = [];
  const trace: string[] = [];
  const counts: Record<string, number> = {};
  const violations: { invariant: string; detail: string }[] = [];
  let now = START;

  function after(milliseconds: number, run: () => void) {
    const event = { at: now + Math.max(0, Math.ceil(milliseconds)), run };
    waiting.splice(waiting.findLastIndex(({ at }) => at > event.at) + 1, 0, event);
    return event as (typeof waiting)[number];
  }
  const note = (text: string) => void trace.push(`${((now - START) / 1000).toFixed(3).padStart(10)} ${text}`);

  return {
    random: seededRandom(String(seed)),
    now: () => now,
    after,
    sleep: (milliseconds: number) => new Promise<void>((resolve) => after(milliseconds, resolve)),
    trace,
    counts,
    violations,
    note,
    count(name: string) {
      counts[name] = (counts[name] ?? 0) + 1;
    },
    violate(invariant: string, detail: string) {
      note(`VIOLATED ${invariant}: ${detail}`);
      violations.push({ invariant, detail });
    },
    /** Fires each event once all that the last one set off has come to rest. Stops at the first violation. */
    async play(story: () => Promise<void>) {
      const restore = takeOverRuntime(seed, after);
      let isOver = false;
      const told = story().finally(() => {
        isOver = true;
      });
      told.catch(() => undefined);
      try {
        for (;;) {
          await new Promise(setImmediate);
          if (violations.length > 0) return;
          if (isOver) return await told;
          while (waiting.length > 0 && !waiting.at(-1).run) waiting.pop();
          const event = waiting.pop();
          if (!event) throw new Error('The story waits for something outside the simulation');
          now = event.at;
          event.run();
        }
      } finally {
        restore();
      }
    },
  };
}

/** Timers, ids and jitter that the product and the AWS SDK take from Node must come from the seed too. */
function takeOverRuntime(seed: number, after: (milliseconds: number, run: () => void) => { run?: () => void }) {
  const { next } = seededRandom(`runtime ${seed}`);
  const replacements: [object, string, unknown][] = [
    [globalThis, 'setTimeout', (run, milliseconds = 0) => after(milliseconds, run)],
    [globalThis, 'clearTimeout', (event) => event && Object.assign(event, { run: undefined })],
    [timers, 'setTimeout', (milliseconds) => new Promise<void>((resolve) => after(milliseconds, resolve))],
    [Math, 'random', next],
    [crypto, 'randomBytes', (size) => Buffer.alloc(size).map(() => next() * 256)],
    // The real one answers from another thread, whenever it likes.
    [crypto.subtle, 'digest', async (_, data) => new Uint8Array(crypto.hash('sha256', data, 'buffer')).buffer],
  ];
  const install = (list: typeof replacements) => {
    for (const [owner, name, value] of list) owner[name] = value;
    syncBuiltinESMExports();
  };
  const originals = replacements.map(([owner, name]): (typeof replacements)[number] => [owner, name, owner[name]]);
  install(replacements);
  return () => install(originals);
}
