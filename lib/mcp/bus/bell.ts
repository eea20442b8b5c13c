/** Wakes one waiter. A ring while nobody waits is kept, so none is missed between two waits. */
export class Bell {
  #hasRung = false;
  #wake?: () => void;

  ring(): void {
    this.#hasRung = true;
    this.#wake?.();
  }

  /** Resolves at a ring, after `milliseconds`, or when the signal aborts. */
  async wait(milliseconds: number, signal: AbortSignal): Promise<void> {
    if (!this.#hasRung && !signal.aborted) {
      await new Promise<void>((resolve) => {
        const wake = (): void => {
          clearTimeout(timer);
          signal.removeEventListener('abort', wake);
          resolve();
        };
        const timer = setTimeout(wake, milliseconds);
        signal.addEventListener('abort', wake);
        this.#wake = wake;
      });
    }
    this.#hasRung = false;
  }
}

export const pause = (milliseconds: number, signal: AbortSignal): Promise<void> =>
  new Bell().wait(milliseconds, signal);

/** Doubles with each failure up to `longest`, with jitter so that those who failed together do not retry together. */
export const backoff = (failures: number, first: number, longest: number): number =>
  Math.min(first * 2 ** failures, longest) * (0.5 + Math.random() / 2);
