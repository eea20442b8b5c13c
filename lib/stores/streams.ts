import { connectionPartition, fromRow, toRow } from './rows.ts';
import type { Key, Table } from './table.ts';

/** A notification stream that a function is holding open. */
export interface Stream {
  id: string;
  connectionId: string;
  /** A session's new stream takes over the slot of its old one. */
  sessionId?: string;
  expiresAt: number;
}

/** Caps a user's streams with numbered slots. Unlike a counter, a slot frees itself if its holder dies. */
export interface StreamStore {
  /** Gives the slot that the stream now holds, or nothing if all are taken. */
  claim(stream: Stream, slots: number): Promise<number | undefined>;
  release(stream: Stream, slot: number): Promise<void>;
}

const key = ({ connectionId }: Stream, slot: number): Key => ({
  pk: connectionPartition(connectionId),
  sk: `stream#${slot}`,
});

export function streamStore(table: Table, now: () => number): StreamStore {
  return {
    async claim(stream, slots) {
      const { id, sessionId } = stream;
      const numbers = Array.from({ length: slots }, (_, slot) => slot);
      const rows = await table.get(numbers.map((slot) => key(stream, slot)));
      const holders = rows.map((row) => fromRow<Stream>(row, now()));
      const own = numbers.filter((slot) => sessionId && holders[slot]?.sessionId === sessionId);
      for (const slot of [...own, ...numbers.filter((number) => !holders[number])]) {
        const isClaimed = await table.put(toRow(key(stream, slot), stream), [
          { pk: 'absent' },
          { expiresAt: { below: now() + 1 } },
          sessionId ? { sessionId: { is: sessionId } } : { id: { is: id } },
        ]);
        if (isClaimed) return slot;
      }
      return undefined;
    },
    async release(stream, slot) {
      await table.delete(key(stream, slot), [{ id: { is: stream.id } }]);
    },
  };
}
