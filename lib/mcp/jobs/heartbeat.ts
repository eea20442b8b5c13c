import { setTimeout as sleep } from 'node:timers/promises';
import { MINUTE, SECOND } from '../../common/clock.ts';
import { cut } from '../../common/cut.ts';
import { wellFormed } from '../../common/well-formed.ts';
import { waitOutOutage } from '../../stores/errors.ts';
import type { Job } from '../../stores/jobs.ts';
import { UserError } from '../define/errors.ts';
import { changeJob } from './changes.ts';
import type { JobHost, Progress } from './host.ts';
import { putValue } from './values.ts';
import { PART_DONE } from './views.ts';

/** A worker that has given no sign of life for this long is taken for dead. */
export const SILENCE = MINUTE;
const SIGN_OF_LIFE = 5 * SECOND;
const BEAT = SECOND;
const MAX_MESSAGE_LENGTH = 300;

export interface Heartbeat {
  /** Only the latest report is stored, at the next beat. */
  report(progress: Progress): void;
  /** Whether the job was ended from outside, or its grant was. */
  isOver(): boolean;
  stop(): Promise<void>;
}

/** While a job runs: stores its progress, shows that the worker lives, and fires `abort` when it must not go on. */
export function startHeartbeat(
  place: JobHost & { isAllowed(job: Job): Promise<boolean>; report(error: unknown): void },
  claimed: Job,
  abort: AbortController,
): Heartbeat {
  const { clock } = place;
  const stopping = new AbortController();
  let { lapsesAt } = claimed;
  let unsaved: Progress | undefined;
  let isOver = false;

  function end(reason: string): void {
    isOver = true;
    abort.abort(new UserError(reason));
  }

  async function beat(): Promise<void> {
    const [job, isAllowed] = await Promise.all([place.store.get(claimed), place.isAllowed(claimed)]);
    if (!isAllowed) return end("This client's access has ended");
    if (job?.status !== 'working') return end('The job was cancelled');
    const reported = unsaved;
    if (!reported && job.lapsesAt - clock.now() > SILENCE - SIGN_OF_LIFE) return;
    const news = reported
      ? { progress: await putValue(place, job, 'progress', reported) }
      : { updatedAt: job.updatedAt };
    const saved = await changeJob(place, job, () => ({ ...news, lapsesAt: clock.now() + SILENCE }));
    lapsesAt = saved?.lapsesAt ?? lapsesAt;
    if (unsaved === reported) unsaved = undefined;
  }

  const beating = (async () => {
    while (!isOver && (await sleep(BEAT, true, { signal: stopping.signal }).catch(() => false))) {
      await beat().catch(waitOutOutage).catch(place.report);
      // By now others may have told the client that it failed, and a revocation would go unseen.
      if (clock.now() > lapsesAt && !place.isRunning?.(claimed.id)) {
        abort.abort(new UserError(`The server's storage was unavailable. ${PART_DONE}`));
      }
    }
  })();

  return {
    report({ progress, total, message }) {
      unsaved = {
        progress,
        total,
        message: typeof message === 'string' ? wellFormed(cut(message, MAX_MESSAGE_LENGTH)) : message,
      };
    },
    isOver: () => isOver,
    stop() {
      stopping.abort();
      return beating;
    },
  };
}
