import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export interface Seen {
  method: string;
  url: URL;
  headers: Record<string, string>;
  bytes: Buffer;
  text: string;
  /** The form or JSON body. */
  fields: Record<string, unknown>;
  format: 'form' | 'json' | undefined;
}

/** Status, body and headers; or a connection that is cut, or never answered. */
export type Answer = [status: number, body?: unknown, headers?: Record<string, string>] | 'cut' | 'hang';

/** A server for one test. Its `fetch` brings every URL here, so presets run with their real addresses. */
export async function loopback(answer: (request: Seen) => Answer | Promise<Answer>) {
  const requests: Seen[] = [];
  const server = createServer(async (incoming, outgoing) => {
    const bytes = await buffer(incoming);
    const { 'x-meant-for': meantFor, ...headers } = incoming.headers as Record<string, string>;
    const type = headers['content-type'] ?? '';
    const format = type.includes('json') ? 'json' : type.includes('urlencoded') ? 'form' : undefined;
    const text = bytes.toString();
    const fields = format === 'json' ? JSON.parse(text) : Object.fromEntries(new URLSearchParams(format ? text : ''));
    const url = new URL(meantFor ?? origin + incoming.url);
    const request: Seen = { method: incoming.method as string, url, headers, bytes, text, fields, format };
    requests.push(request);
    const reply = await answer(request);
    if (reply === 'cut') incoming.socket.destroy();
    if (typeof reply === 'string') return;
    const [status, body, extra] = reply;
    const isRaw = body === undefined || typeof body === 'string' || body instanceof Uint8Array;
    outgoing.writeHead(status, { ...(!isRaw && { 'content-type': 'application/json' }), ...extra });
    outgoing.end(isRaw ? body : JSON.stringify(body));
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const origin = `http://127.0.0.1:${(server.address() as { port: number }).port}`;
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  const here: typeof fetch = (url, init) => {
    const headers = new Headers(init?.headers);
    headers.set('x-meant-for', String(url));
    return fetch(origin, { ...init, headers, redirect: 'manual' });
  };
  return { origin, requests, fetch: here };
}

/** Answers in order, and repeats the last. */
export const inTurn =
  (...answers: Answer[]) =>
  () =>
    (answers.length > 1 ? answers.shift() : answers[0]) as Answer;

export const failureOf = (promise: Promise<unknown>) =>
  promise.then(
    (value) => Promise.reject(new Error(`Expected a failure, got ${JSON.stringify(value)}`)),
    (error) => error,
  );

/** Unsigned, as nothing checks the signature of a token that came straight from the token endpoint. */
export function idToken(claims: object, alg = 'RS256') {
  const now = Math.floor(Date.now() / 1000);
  const parts = [{ alg }, { iat: now, exp: now + 3600, ...claims }];
  return `${parts.map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.')}.c2ln`;
}
