import { parseJsonObject } from '../../lib/http/json.ts';
import { describeRefusal, type Fetch } from '../remote/reach.ts';

export interface Answer {
  status: number;
  headers: Headers;
  text: string;
  body: Record<string, unknown>;
  /** The status and its reason, for a message. */
  summary: string;
}

export async function ask(send: Fetch, url: string | URL, init?: RequestInit): Promise<Answer> {
  const response = await send(url, init);
  const { status, headers } = response;
  const text = await response.text();
  const summary = describeRefusal(status, text) + (headers.has('location') ? `, to ${headers.get('location')}` : '');
  return { status, headers, text, body: parseJsonObject(text) ?? {}, summary };
}

/** The deployment, as someone who is not signed in reaches it. */
export interface Subject {
  url: URL;
  fetch: Fetch;
}

export const postOf = (message: object, headers: Record<string, string> = {}): RequestInit => ({
  method: 'POST',
  headers: { 'content-type': 'application/json', accept: 'application/json, text/event-stream', ...headers },
  body: JSON.stringify({ jsonrpc: '2.0', ...message }),
});
