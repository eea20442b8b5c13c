import { cut } from '../../common/cut.ts';
import type { Grant } from '../../stores/grants.ts';
import { addressOf, allowedScopes, type Held } from './held.ts';

export const MAX_NAME_LENGTH = 40;

/** A user's accounts at one provider. */
export interface Holding {
  providerId: string;
  providerName: string;
  accounts: Held[];
}

const folded = (text: string): string => text.normalize('NFKC').trim().toLowerCase();

function addressesOf({ account: { identity } }: Held): string[] {
  return [identity.email, identity.username, addressOf(identity)].flatMap((one) => (one ? folded(one) : []));
}

/** The accounts that one word of the `account` argument fits. `github:work` fits only GitHub's. */
function accountsNamed({ providerId, accounts }: Holding, word: string): Held[] {
  const [text, prefix] = [folded(word), `${folded(providerId)}:`];
  const wanted = text.startsWith(prefix) ? text.slice(prefix.length).trim() : text;
  const byName = accounts.filter(({ name }) => folded(name) === wanted);
  return byName.length > 0 ? byName : accounts.filter((one) => addressesOf(one).includes(wanted));
}

/** Why an account cannot have this name, if it cannot. */
export function problemWithName(name: string, held: Held, all: Held[]): string | undefined {
  if (!/^[\p{L}\p{M}\p{N} ._'’-]*$/u.test(name) || name.length > MAX_NAME_LENGTH) {
    return `A name has up to ${MAX_NAME_LENGTH} letters, digits, spaces and the characters . _ ' -`;
  }
  const wanted = folded(name);
  const isTaken = all.some((other) => other !== held && [folded(other.name), ...addressesOf(other)].includes(wanted));
  const isReserved = wanted.replace(/\d+$/, '') === `${folded(held.providerId)}-` && wanted !== folded(held.name);
  return isTaken || isReserved ? 'That name stands for another account.' : undefined;
}

/** A client learns the address only of an account that it has been allowed. */
export function inWords(grant: Grant, held: Held): string {
  const name = JSON.stringify(held.name);
  return allowedScopes(grant, held) ? `${name} (${addressOf(held.account.identity)})` : name;
}

export function choicesIn(grant: Grant, holdings: Holding[]): string {
  const lines = holdings.map(({ providerName, accounts }) => {
    const names = accounts.map((one) => inWords(grant, one) + (one.isDefault ? ', the default' : ''));
    return `${providerName}: ${names.join('; ') || 'none yet'}.`;
  });
  return `The choices are:\n${lines.join('\n')}`;
}

/**
 * By provider id, the account that the argument names. `used` are the providers that a tool names: where one of those
 * has several accounts, a word that fits only another provider may have been meant for it.
 */
export function pickNamed(holdings: Holding[], argument: string, used: string[]): Map<string, Held> | string {
  const isOneWord = holdings.some((holding) => accountsNamed(holding, argument).length > 0);
  const picked = new Map<string, Held>();
  for (const word of isOneWord ? [argument] : argument.split(',').filter((part) => part.trim())) {
    const found = holdings.flatMap((holding) => accountsNamed(holding, word));
    if (found.length === 0) return `The user has no account ${JSON.stringify(cut(word.trim(), 100))} for this.`;
    for (const held of found) {
      if ((picked.get(held.providerId) ?? held) !== held)
        return `That fits several ${held.upstream.provider.name} accounts.`;
      picked.set(held.providerId, held);
    }
  }
  const open = holdings.find(
    ({ providerId, accounts }) => used.includes(providerId) && accounts.length > 1 && !picked.has(providerId),
  );
  return open ? `That names no ${open.providerName} account. Name one for each service, with a comma between.` : picked;
}
