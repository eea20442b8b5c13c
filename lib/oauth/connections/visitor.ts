import { MINUTE } from '../../common/clock.ts';
import { randomId } from '../../crypto/random.ts';
import { readCookies, setCookie } from '../../http/cookies.ts';
import { type Html, html } from '../../http/html.ts';
import { unseal } from '../../secrets/secrets.ts';
import type { Connection } from '../../stores/connections.ts';
import { type Account, loadAccount } from '../../upstream/account.ts';
import type { OAuthContext } from '../context.ts';

const COOKIE = '__Host-drawbridge_visitor';
const PURPOSE = 'visitor';
const LIFETIME = 30 * MINUTE;

/** Someone who has signed in to the connections page. It lives in an encrypted cookie, and ends with the epoch. */
export interface Visitor extends Pick<Connection, 'id' | 'epoch'> {
  /** Goes in each form, where another site cannot read it. */
  csrf: string;
  expiresAt: number;
}

/** A visitor whose connection still stands: their account, and the token for their forms. */
export interface KnownVisitor {
  account: Account;
  csrf: string;
}

export const visitorFor = ({ clock }: OAuthContext, { id, epoch }: Connection): Visitor => ({
  id,
  epoch,
  csrf: randomId(),
  expiresAt: clock.now() + LIFETIME,
});

export async function admitVisitor({ secrets }: OAuthContext, visitor: Visitor, response: Response): Promise<Response> {
  return setCookie(response, COOKIE, (await secrets.keyring()).seal(PURPOSE, visitor), LIFETIME);
}

/** A button that acts for the visitor whose token is `csrf`. */
export function visitorForm(csrf: string, fields: Record<string, string>, button: Html, className?: string): Html {
  const inputs = Object.entries({ ...fields, csrf }).map(
    ([name, value]) => html`<input type="hidden" name="${name}" value="${value}">`,
  );
  return html`<form method="post" action="/connections"${className && html` class="${className}"`}>${inputs}${button}</form>`;
}

export const dismissVisitor = (response: Response): Response => setCookie(response, COOKIE, '', 0);

export async function readVisitor(request: Request, context: OAuthContext): Promise<KnownVisitor | undefined> {
  const sealed = readCookies(request).find(([name]) => name === COOKIE)?.[1];
  const visitor = sealed ? await unseal<Visitor>(context.secrets, PURPOSE, sealed) : undefined;
  if (!visitor || visitor.expiresAt <= context.clock.now()) return undefined;
  const account = await loadAccount(context, visitor);
  return account && { account, csrf: visitor.csrf };
}
