import type { WebSocket } from 'ws';
import { type AwsReply, awsError, awsReply } from '../aws/reply.ts';

/** AWS allows a 128 KB message only in frames of 32 KB, and most senders use one frame. */
export const FRAME_LIMIT = 32 * 1024;

/** The open WebSockets by connection id. They outlive a rebuild, as they outlive a deployment. */
export type Sockets = Map<string, WebSocket>;

/** The `@connections` API. A socket is not there until its `$connect` has returned. */
export function manageConnection(sockets: Sockets, method: string, connectionId: string, data: Buffer): AwsReply {
  const socket = sockets.get(connectionId);
  if (data.length > FRAME_LIMIT) return awsError(413, 'PayloadTooLargeException', 'The data exceeds 32 KB.');
  if (!socket || socket.readyState !== socket.OPEN) return awsError(410, 'GoneException', 'The connection is gone.');
  if (method === 'POST') socket.send(data, { binary: false });
  if (method === 'DELETE') socket.close(1000, 'Connection Closed Normally');
  return method === 'DELETE' ? awsReply(undefined, 204) : awsReply();
}
