import { setTimeout as wait } from 'node:timers/promises';

/** Every time in Drawbridge is epoch milliseconds from here, so that tests can move it. */
export interface Clock {
  now(): number;
  sleep(milliseconds: number): Promise<void>;
}

export const systemClock: Clock = { now: () => Date.now(), sleep: (milliseconds) => wait(milliseconds) };

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** A timer that is set for longer fires at once. */
export const LONGEST_TIMER = 2 ** 31 - 1;
