import { SECOND } from '../../http/clock.ts';
import type { GrantRef } from '../../stores/grants.ts';
import type { Subscriber } from '../../stores/sockets.ts';
import type { Services } from '../../upstream/services.ts';
import { Bell } from './bell.ts';
import { holdSocket } from './own-socket.ts';

export interface WatchOptions {
  grant: GrantRef;
  sessionId: string;
  signal: AbortSignal;
}

/** Milliseconds between looks at the store, while a socket is open and while none is. */
export interface Polling {
  withSocket: number;
  withoutSocket: number;
}

/** Tells the listeners and waiters in this instance when to look at the store. */
export interface Alarms {
  watch(subscriber: Subscriber, signal: AbortSignal): AsyncGenerator<void>;
  /** Wakes those in this instance, which needs no push. */
  ring(isMeant: (subscriber: Subscriber) => boolean): void;
}

const POLLING: Polling = { withSocket: 5 * SECOND, withoutSocket: SECOND / 2 };

export function alarms(services: Services, polling: Polling = POLLING): Alarms {
  const bells = new Map<Bell, Subscriber>();
  return {
    async *watch(subscriber, signal) {
      const bell = new Bell();
      bells.set(bell, subscriber);
      // Most waits are over sooner than a socket would pay for itself.
      const delay = subscriber.kind === 'waiter' ? polling.withoutSocket : 0;
      const socket = holdSocket(services, subscriber, delay, () => bell.ring());
      try {
        while (!signal.aborted) {
          yield;
          await bell.wait(socket.isOpen() ? polling.withSocket : polling.withoutSocket, signal);
        }
      } finally {
        bells.delete(bell);
        await socket.close();
      }
    },
    ring(isMeant) {
      for (const [bell, subscriber] of bells) if (isMeant(subscriber)) bell.ring();
    },
  };
}
