import { connectionPartition } from './rows.ts';
import type { Key } from './table.ts';

/** What a client that opens with `initialize` expects the server to remember. */
export interface Session {
  id: string;
  connectionId: string;
  expiresAt: number;
}

export const sessionKey = (connectionId: string, id: string): Key => ({
  pk: connectionPartition(connectionId),
  sk: `session#${id}`,
});
