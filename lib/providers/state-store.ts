import type { OAuthClient, SignedIn } from './client.ts';
import { StateError } from './errors.ts';
import { type Flow, newFlow } from './flow.ts';

const FLOW_LIFE_MS = 10 * 60 * 1000;
const MAX_PENDING = 10_000;

export interface PendingSignIn<Context> {
  flow: Flow;
  context: Context;
  expiresAt: number;
}

export interface StateStore<Context = unknown> {
  save(state: string, pending: PendingSignIn<Context>): Promise<void>;
  /** Reads and deletes in one atomic step, so that a state works once. */
  take(state: string): Promise<PendingSignIn<Context> | undefined>;
}

export interface SignInFlow<Context> {
  /** Put `state` in a cookie and compare it at the callback: that ties the sign-in to the browser that began it. */
  begin(context: Context): Promise<{ url: URL; state: string }>;
  complete(callbackParams: URLSearchParams): Promise<SignedIn & { context: Context }>;
}

/** Keeps each flow's secrets for ten minutes, with a context of the caller's that the provider never sees. */
export function signInFlow<Context = void>(
  client: OAuthClient,
  store: StateStore<Context>,
  { now = Date.now }: { now?: () => number } = {},
): SignInFlow<Context> {
  return {
    async begin(context) {
      const flow = newFlow();
      const url = await client.authorizationUrl(flow);
      await store.save(flow.state, { flow, context, expiresAt: now() + FLOW_LIFE_MS });
      return { url, state: flow.state };
    },
    async complete(callbackParams) {
      const state = callbackParams.get('state');
      const pending = state ? await store.take(state) : undefined;
      if (!pending) throw new StateError("The callback's state is missing, unknown or already used.");
      if (pending.expiresAt <= now()) throw new StateError('The sign-in took more than ten minutes. Start again.');
      return { ...(await client.exchange(callbackParams, pending.flow)), context: pending.context };
    },
  };
}

/** For a single process. Past 10,000 pending sign-ins, the oldest is dropped. */
export function memoryStateStore<Context = void>(): StateStore<Context> {
  const pending = new Map<string, PendingSignIn<Context>>();
  return {
    async save(state, signIn) {
      pending.set(state, signIn);
      const [oldest] = pending.keys();
      if (pending.size > MAX_PENDING && oldest !== undefined) pending.delete(oldest);
    },
    async take(state) {
      const signIn = pending.get(state);
      pending.delete(state);
      return signIn;
    },
  };
}
