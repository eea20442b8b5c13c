import { ApiNetworkError } from '../providers/api-errors.ts';
import { type Account, loadAccount } from './account.ts';
import { RefreshDelayedError, SignedOutError } from './errors.ts';
import { endDeadGrant, refreshAccount } from './refresh.ts';
import { staleAt } from './schedule.ts';
import { providerClient, type Upstream } from './upstream.ts';

/** The account with tokens that are fit to use, refreshed if they are about to expire. */
export async function freshAccount(upstream: Upstream, account: Account, waitUntil: number): Promise<Account> {
  const { tokens } = account;
  if (!tokens || upstream.clock.now() < staleAt(tokens)) return account;
  const hasExpired = (): boolean => upstream.clock.now() >= (tokens.expiresAt ?? Infinity);
  if (!tokens.refreshToken) {
    return hasExpired() ? giveUp(upstream, account, 'The token expired and cannot be refreshed') : account;
  }
  try {
    return await refreshAccount(upstream, account, { waitUntil });
  } catch (error) {
    if (error instanceof RefreshDelayedError && !hasExpired()) return account;
    throw error;
  }
}

/** Other tokens for an account whose token the API refused, or nothing if the token is not what is wrong. */
export async function renewedAccount(
  upstream: Upstream,
  account: Account,
  waitUntil: number,
): Promise<Account | undefined> {
  const { tokens } = account;
  if (!tokens) return undefined;
  if (tokens.refreshToken) return refreshAccount(upstream, account, { waitUntil });
  // One route's 401 must not sign the user out of every client, so a second call has to agree.
  const isAlive = await (await providerClient(upstream)).isAlive(tokens).catch(() => {
    throw new ApiNetworkError(`${upstream.provider.name} refused the request and then did not answer. Try again.`);
  });
  return isAlive ? undefined : giveUp(upstream, account, 'The provider no longer accepts the token');
}

async function giveUp(upstream: Upstream, account: Account, reason: string): Promise<Account> {
  await endDeadGrant(upstream, account, reason);
  const latest = await loadAccount(upstream, account.connection);
  if (!latest) throw new SignedOutError();
  return latest;
}
