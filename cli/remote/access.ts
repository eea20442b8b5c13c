import { computeScopeUnion, extractWWWAuthenticateParams, isStrictScopeSuperset } from '@modelcontextprotocol/client';
import { discoverAuthority } from './authority.ts';
import { signInByBrowser } from './browser-sign-in.ts';
import { type Fetch, reach } from './reach.ts';
import { inMemory, type SignIn, tokenFile, tokenFilePath } from './token-file.ts';
import { refreshed, signInAsMachine } from './token-requests.ts';

/** Requests to one deployment, with a token that is renewed as needed. */
export interface Access {
  url: URL;
  /** Signs in now, if need be, so that the wait for a person counts against no request's time limit. */
  signIn(): Promise<void>;
  fetch: Fetch;
  /** For work that nobody asked for just now. It never opens a browser. */
  fetchQuietly: Fetch;
}

interface Need {
  mayAsk: boolean;
  /** An access token that will not do. */
  rejected?: string;
  /** Scopes that the server has asked for. */
  scope?: string;
}

// Two, because a token that another process left in the file may be refused as well.
const MAX_RENEWALS = 2;

export function accessTo(url: URL, variables: NodeJS.ProcessEnv, say: (message: string) => void): Access {
  const [clientId, clientSecret, chosenScope] = ['CLIENT_ID', 'CLIENT_SECRET', 'SCOPE'].map(
    (name) => variables[`DRAWBRIDGE_${name}`]?.trim() || undefined,
  );
  if (clientSecret && !clientId) throw new Error('DRAWBRIDGE_CLIENT_SECRET is set, but DRAWBRIDGE_CLIENT_ID is not.');
  const store = clientSecret ? inMemory() : tokenFile(tokenFilePath(variables), url);
  const renewals = new Map<string, Promise<SignIn>>();

  function stored(): SignIn | undefined {
    const signIn = store.read();
    return !clientId || signIn?.clientId === clientId ? signIn : undefined;
  }

  async function obtain(old: SignIn | undefined, need: Need): Promise<SignIn> {
    const authority = await discoverAuthority(url);
    if (clientId && clientSecret) return signInAsMachine(authority, { clientId, clientSecret }, chosenScope);
    const next = old && !need.scope && (await refreshed(authority, old));
    if (next) return next;
    if (!need.mayAsk) throw new Error('The sign-in has ended.');
    const scope = computeScopeUnion(chosenScope ?? authority.defaultScope, need.scope && old?.scope, need.scope);
    return signInByBrowser(authority, { clientId: need.scope ? old?.clientId : clientId, scope, variables, say });
  }

  /** A refresh token is read, spent and replaced under one lock, so no process ever sends a stale one. */
  async function renew(need: Need): Promise<SignIn> {
    const old = stored();
    if (meets(old, need)) return old;
    const next = await obtain(old, need);
    await store.write(next);
    return next;
  }

  async function signInFor(need: Need): Promise<SignIn> {
    const held = stored();
    if (meets(held, need)) return held;
    // Shared, so that one refusal in the browser answers all the requests that wait for it.
    const key = JSON.stringify(need);
    const onWait = (): void => say(`Waiting for another sign-in to ${url.host} to finish.`);
    const renewal =
      renewals.get(key) ?? store.exclusively(() => renew(need), onWait).finally(() => renewals.delete(key));
    renewals.set(key, renewal);
    return renewal;
  }

  const signedFetch =
    (mayAsk: boolean): Fetch =>
    async (target, init) => {
      if (new URL(target).origin !== url.origin)
        throw new Error(`Refused to send a token to ${new URL(target).origin}.`);
      let need: Need = { mayAsk };
      for (let count = 0; ; count++) {
        const { accessToken } = await signInFor(need);
        const headers = new Headers(init?.headers);
        headers.set('authorization', `Bearer ${accessToken}`);
        const response = await reach(target, { ...init, headers });
        const { error, scope } = extractWWWAuthenticateParams(response);
        const canStepUp = response.status === 403 && error === 'insufficient_scope' && !need.scope && !clientSecret;
        if (count === MAX_RENEWALS || (response.status !== 401 && !canStepUp)) return response;
        await response.body?.cancel();
        need = { mayAsk, rejected: accessToken, scope: canStepUp ? scope : undefined };
      }
    };

  return {
    url,
    signIn: async () => void (await signInFor({ mayAsk: true })),
    fetch: signedFetch(true),
    fetchQuietly: signedFetch(false),
  };
}

function meets(signIn: SignIn | undefined, { rejected, scope }: Need): signIn is SignIn & { accessToken: string } {
  if (!signIn || signIn.accessToken === rejected || (signIn.renewAt ?? Infinity) <= Date.now()) return false;
  return !scope || !isStrictScopeSuperset(computeScopeUnion(signIn.scope, scope), signIn.scope);
}
