import type { SocketStore } from '../../stores/sockets.ts';
import { allItems } from '../../stores/table.ts';

export const MAX_SOCKETS_PER_USER = 100;

/** Bounds the work that one user adds to every publish. Sockets that open together can pass the limit by a few. */
export async function hasRoomForSocket(sockets: SocketStore, connectionId: string): Promise<boolean> {
  let held = 0;
  for await (const _ of allItems((paging) => sockets.ofUser(connectionId, paging))) {
    if (++held >= MAX_SOCKETS_PER_USER) return false;
  }
  return true;
}
