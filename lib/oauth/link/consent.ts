import type { Grant } from '../../stores/grants.ts';
import type { Account } from '../../upstream/account.ts';
import { changeAccount } from '../../upstream/links/change.ts';
import { needsProvider, scopesToAsk } from '../../upstream/links/held.ts';
import { ANOTHER_ACCOUNT, LINK_PARAMETER, type LinkTicket, openTicket } from '../../upstream/links/ticket.ts';
import { providerCredentials } from '../../upstream/oauth-app.ts';
import { atProvider } from '../../upstream/upstream.ts';
import { signInPage } from '../connections/signed-out-pages.ts';
import type { KnownVisitor } from '../connections/visitor.ts';
import type { OAuthContext } from '../context.ts';
import { OAuthError } from '../errors.ts';
import { offerLogin } from '../login/login-form.ts';
import { optional, required } from '../parameters.ts';
import { allow } from './allow.ts';
import { sendToLink } from './begin.ts';
import { heldBy } from './held-by.ts';
import { allowedResult, deniedResult, linkConsentPage, linkResultPage } from './pages.ts';
import { clientIsGone, staleLink } from './stale.ts';

async function readTicket(context: OAuthContext, sealed: string): Promise<{ ticket: LinkTicket; at: OAuthContext }> {
  const ticket = await openTicket(context, sealed);
  const at = ticket && atProvider(context, ticket.providerId);
  if (!at) throw staleLink('This link is older than 30 minutes, or was not copied whole.');
  return { ticket, at };
}

/** The grant that asked, if it is this user's. A link that reaches anyone else goes no further than this. */
async function grantOf(context: OAuthContext, user: Account, { grant }: LinkTicket): Promise<Grant> {
  if (grant.connectionId !== user.connection.id)
    throw new OAuthError('access_denied', 'This link is someone else’s.', { status: 403 });
  const access = await context.stores.grants.load(grant);
  if (!access) throw clientIsGone();
  return access.grant;
}

/** The page behind a link: first a sign-in, unless this browser has made one as the link's user, and then the question. */
export async function askToLink(
  request: Request,
  context: OAuthContext,
  sealed: string,
  visitor?: KnownVisitor,
): Promise<Response> {
  const { ticket, at } = await readTicket(context, sealed);
  if (visitor?.account.connection.id !== ticket.grant.connectionId) {
    if (visitor)
      context.log.audit('refusal', {
        error: 'access_denied',
        reason: 'A link was opened by another user',
        address: context.address,
      });
    const reason = visitor ? { stranger: visitor.account.identity } : 'link';
    return offerLogin(request, context, { returnTo: sealed }, (field) => signInPage(context.auth, field, reason));
  }
  const grant = await grantOf(context, visitor.account, ticket);
  const all = await heldBy(context, visitor.account, [at.provider]);
  const held = all.find(({ key, isDefault }) => (ticket.account ? key === ticket.account : isDefault));
  const needsTrip = !held || needsProvider(held, ticket.scopes);
  if (needsTrip) await providerCredentials(at);
  const scopes = scopesToAsk(at, needsTrip ? held?.account : undefined, ticket.scopes);
  // The form names the account that the page shows, whichever is the default by the time it is sent.
  const fields = { intent: 'link', [LINK_PARAMETER]: sealed, account: held?.key ?? ANOTHER_ACCOUNT };
  return linkConsentPage(at, { client: grant.client, held, scopes, needsTrip }, visitor, fields);
}

export async function decideOnLink(
  request: Request,
  context: OAuthContext,
  user: Account,
  form: URLSearchParams,
): Promise<Response> {
  const { ticket, at } = await readTicket(context, required(form, LINK_PARAMETER));
  const grant = await grantOf(context, user, ticket);
  if (optional(form, 'decision') !== 'allow') return linkResultPage(context.auth, deniedResult(at));
  const key = required(form, 'account');
  const held = (await heldBy(context, user, [at.provider])).find((one) => one.key === key);
  if (!held && key !== ANOTHER_ACCOUNT) throw staleLink('That account has been disconnected since.');
  if (!held || needsProvider(held, ticket.scopes)) {
    return sendToLink(request, at, user, held, { grantId: grant.id, scopes: ticket.scopes });
  }
  // The sweeper may be about to forget an unused link, by the version that it read before this client came.
  const isUnused = held.account.connection.unusedSince !== undefined;
  if (isUnused && !(await changeAccount(held, {}, context.deadline)))
    throw staleLink('That account has been disconnected since.');
  await allow(context, grant, held, ticket.scopes);
  return linkResultPage(context.auth, allowedResult(held, grant.client));
}
