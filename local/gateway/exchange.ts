import type { Readable } from 'node:stream';
import { InvocationRefused, type Invoke } from '../lambda/pool.ts';

/** In the order and letter case in which they were sent. */
export type HeaderList = [name: string, value: string][];

export interface GatewayRequest {
  method: string;
  /** Both still percent-encoded. */
  path: string;
  query: string;
  headers: HeaderList;
  body: Buffer;
  sourceIp: string;
  receivedAt: number;
}

export interface GatewayResponse {
  status: number;
  headers: HeaderList;
  body: Buffer | Readable;
}

export type Gateway = (request: GatewayRequest) => Promise<GatewayResponse>;

/** Finds the function that an integration or a schedule names, by its ARN or by a URI that holds the ARN. */
export type FunctionAt = (target: string) => Invoke;

export const BODY_LIMIT = 10 * 1024 * 1024;
const HEAD_LIMIT = 10_240;

export const headerValues = (headers: HeaderList, name: string): string[] =>
  headers.filter(([candidate]) => candidate.toLowerCase() === name.toLowerCase()).map(([, value]) => value);

const withoutHeader = (headers: HeaderList, name: string): HeaderList =>
  headers.filter(([candidate]) => candidate.toLowerCase() !== name.toLowerCase());

export const withHeader = (headers: HeaderList, name: string, value: string): HeaderList => [
  ...withoutHeader(headers, name),
  [name, value],
];

/** The request's headers after a proxy has added the address that it came from. */
export function forwardedHeaders({ headers, sourceIp }: Pick<GatewayRequest, 'headers' | 'sourceIp'>): HeaderList {
  return withHeader(headers, 'X-Forwarded-For', [...headerValues(headers, 'x-forwarded-for'), sourceIp].join(', '));
}

export function grouped(pairs: Iterable<[string, string]>): Record<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const [name, value] of pairs) groups.set(name, [...(groups.get(name) ?? []), value]);
  return Object.fromEntries(groups);
}

export function mapValues<From, To>(record: Record<string, From>, change: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value)]));
}

/** An answer from the gateway itself. */
export function refusal(status: number, message: string): GatewayResponse {
  return { status, headers: [['content-type', 'application/json']], body: Buffer.from(JSON.stringify({ message })) };
}

export function oversizedHead({ method, path, query, headers }: GatewayRequest): GatewayResponse | undefined {
  const line = `${method} ${path}?${query}`.length;
  if (line > HEAD_LIMIT) return refusal(414, 'Request-URI Too Long');
  const size = headers.reduce((sum, [name, value]) => sum + name.length + value.length, line);
  return size > HEAD_LIMIT ? refusal(431, 'Request Header Fields Too Large') : undefined;
}

interface Integration {
  milliseconds: number;
  timedOut: GatewayResponse;
  failed: GatewayResponse;
}

/** Waits for a function as a gateway does: giving up on it does not stop it. Time spent in the queue counts. */
export async function integrate(
  { receivedAt }: Pick<GatewayRequest, 'receivedAt'>,
  { milliseconds, timedOut, failed }: Integration,
  call: (signal: AbortSignal) => Promise<GatewayResponse>,
): Promise<GatewayResponse> {
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(), receivedAt + milliseconds - Date.now());
  const expiry = new Promise<GatewayResponse>((resolve) => {
    patience.signal.addEventListener('abort', () => resolve(timedOut));
  });
  try {
    return await Promise.race([expiry, call(patience.signal)]);
  } catch (error) {
    return error instanceof InvocationRefused ? refusal(error.status, error.message) : failed;
  } finally {
    clearTimeout(timer);
  }
}
