import { PROTOCOL_VERSION_META_KEY } from '@modelcontextprotocol/client';

export type RequestId = string | number;

/** Any JSON-RPC message. */
export interface Message {
  id?: RequestId;
  method?: string;
  params?: Record<string, unknown>;
  result?: Record<string, unknown>;
  error?: { code: number; message: string; data?: unknown };
}

export type Request = Message & { id: RequestId; method: string };

export const isRequest = (message: Message): message is Request =>
  message.id !== undefined && message.method !== undefined;

/** A 2026-07-28 message names its revision itself. */
export const isModern = ({ params }: Message): boolean => PROTOCOL_VERSION_META_KEY in Object(params?._meta);

/** A request of the relay's own, in the name of the host that sent `like`. */
export function sideRequest(like: Request, method: string, params: object = {}): Request {
  const { progressToken, ...envelope } = Object(like.params?._meta);
  return { id: `${like.id} ${method}`, method, params: { ...params, _meta: envelope } };
}
