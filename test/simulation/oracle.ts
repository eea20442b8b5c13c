import type { Timeline } from './timeline.ts';

/** One sign-in of one client, as the people involved know it. */
export interface Consent {
  user: string;
  begunAt: number;
  /** When the client was handed its code. */
  grantedAt?: number;
  /** Someone has asked for it to end, whether or not they got an answer. */
  mayEnd?: boolean;
  /** From when it is known to have ended. */
  endedAt?: number;
}

export type Outcome = 'works' | 'refused' | 'unavailable';

/** Knows only what was asked and answered, in true time. It reads no row and shares no code with the product. */
export function oracle({ now, count, note, violate }: Timeline) {
  const consents: Consent[] = [];
  /** Each may end the user's consents that were begun by `until`. */
  const endings: { user: string; until: number; loss?: string }[] = [];
  const signedOut = new Set<string>();

  function explainRefusal(consent: Consent, what: string) {
    const causes = endings.filter(({ user, until }) => user === consent.user && consent.begunAt <= until);
    if (consent.mayEnd || causes.some(({ loss }) => !loss)) return;
    if (causes.length === 0) return violate('nobody is signed out', `${consent.user}'s ${what} was refused`);
    if (!signedOut.has(consent.user)) count(`signed out: ${causes.at(-1).loss}`);
    signedOut.add(consent.user);
  }

  return {
    begin(user: string): Consent {
      consents.push({ user, begunAt: now() });
      return consents.at(-1);
    },

    /** The answer to a request that was sent at `sentAt`, with a token, code or ticket that was good in itself. */
    judge(consent: Consent, what: string, sentAt: number, outcome: Outcome) {
      const hadEnded = consent.endedAt < sentAt;
      if (hadEnded) count('checked: a use after revocation');
      else if (consent.endedAt) count('interleaving: a revocation overtook a request');
      if (outcome === 'works' && hadEnded) violate('nothing revoked works again', `${consent.user}'s ${what} worked`);
      if (outcome === 'refused' && !consent.endedAt) explainRefusal(consent, what);
      if (outcome === 'refused') this.ended(consent);
    },

    ended(consent: Consent) {
      consent.endedAt ??= now();
    },

    /** Gives what to call with the answer: whether Disconnect was confirmed, and for how long it may still act. */
    disconnecting(user: string) {
      const earlier = consents.filter((consent) => consent.user === user && consent.grantedAt);
      const ending = { user, until: Infinity };
      endings.push(ending);
      return (isConfirmed: boolean, lingering: number) => {
        ending.until = now() + lingering;
        if (isConfirmed) earlier.forEach(this.ended);
      };
    },

    /** The one excusable loss has killed the user's grant at the provider. */
    lose(user: string, loss: string) {
      note(`${user}'s tokens are lost: ${loss}`);
      endings.push({ user, until: now(), loss });
    },

    /** A client that signed in after the user was signed out has made a call. */
    served({ user }: Consent) {
      if (signedOut.delete(user)) count('signed out, then served after a new sign-in');
    },
    stillSignedOut: () => [...signedOut],
  };
}
