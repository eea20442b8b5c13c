import { type Clock, LONGEST_TIMER } from './clock.ts';

/** What `work` gives, or the error that `tooLate` makes if `deadline` comes first. The work itself is not stopped. */
export function byDeadline<T>(clock: Clock, deadline: number, work: Promise<T>, tooLate: () => Error): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(tooLate()), Math.min(Math.max(0, deadline - clock.now()), LONGEST_TIMER));
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
