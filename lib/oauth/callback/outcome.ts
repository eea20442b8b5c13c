import { MINUTE } from '../../common/clock.ts';
import type { GrantRef } from '../../stores/grants.ts';
import { connectionIdOf, openOwnAccount } from '../../upstream/account.ts';
import { connectUser, type SignIn } from '../../upstream/sign-in.ts';
import { refusalOf } from '../admit-user.ts';
import { replyUrl } from '../authorize/authorization.ts';
import { type Visitor, visitorFor } from '../connections/visitor.ts';
import type { OAuthContext } from '../context.ts';
import { endGrant } from '../end-grant.ts';
import { OAuthError } from '../errors.ts';
import { reportFailure } from '../failure.ts';
import type { LinkResult } from '../link/pages.ts';
import type { Intent } from '../login/login-form.ts';
import { createGrant } from '../new-grant.ts';
import { mintToken } from '../tokens.ts';
import { exchange, TIME_TO_FINISH } from './exchange.ts';

const CODE_LIFETIME = 10 * MINUTE;

/** How a trip to the provider ended. Plain data, so that a repeated callback can end the same way. */
export type Outcome =
  | { kind: 'code'; location: string; grant: GrantRef }
  | { kind: 'error'; location: string }
  | { kind: 'visitor'; visitor: Visitor; returnTo?: string }
  | ({ kind: 'link' } & LinkResult)
  /** Told on a page of ours. `location` leads back to the client, if there is one. A `visitor` may still disconnect. */
  | { kind: 'stopped'; message: string; status: number; location?: string; visitor?: Visitor; returnTo?: string };

export async function completeLogin(
  context: OAuthContext,
  intent: Intent,
  callback: URLSearchParams,
): Promise<Outcome> {
  const { authorization, returnTo } = intent;
  const reply = (error: OAuthError): string | undefined =>
    authorization && replyUrl(context.origin, authorization, error);
  try {
    const signIn = await exchange(context, intent, callback);
    const message = await refusalOf(context, signIn.identity);
    if (!message) return await admit(context, intent, signIn);
    const reason = `authorizeUser refused ${signIn.identity.subject}`;
    const location = reply(reportFailure(new OAuthError('access_denied', message, { reason }), context));
    // A page, because few clients show an error's description.
    return { kind: 'stopped', message, status: 403, location, returnTo, visitor: await shutOut(context, signIn) };
  } catch (thrown) {
    const error = reportFailure(thrown, context);
    const location = reply(error);
    return location
      ? { kind: 'error', location }
      : { kind: 'stopped', message: error.message, status: error.status, returnTo };
  }
}

/** Ends the access of someone who was admitted before. Of a stranger, nothing is stored. */
async function shutOut(context: OAuthContext, signIn: SignIn): Promise<Visitor | undefined> {
  const { stores, secrets, provider, deadline } = context;
  const earlier = await stores.connections.get(connectionIdOf(await secrets.keyring(), provider.id, signIn.identity));
  if (!earlier || !(await openOwnAccount(context, earlier))) return undefined;
  // The new identity is what a refresh is judged by, and the new tokens are what Disconnect can revoke with.
  const connection = await connectUser(context, signIn, deadline - TIME_TO_FINISH);
  const grants = await stores.grants.list(connection);
  await Promise.all(grants.map((grant) => endGrant(context, grant, 'authorizeUser no longer admits the user')));
  return visitorFor(context, connection);
}

async function admit(context: OAuthContext, { authorization, returnTo }: Intent, signIn: SignIn): Promise<Outcome> {
  // Stored even for a visit to the connections page: at some providers these tokens have just displaced the old ones.
  const connection = await connectUser(context, signIn, context.deadline - TIME_TO_FINISH);
  if (!authorization) {
    context.log.audit('sign_in', { connection: connection.id, page: 'connections', address: context.address });
    return { kind: 'visitor', visitor: visitorFor(context, connection), returnTo };
  }
  const { client, scopes, challenge, redirectUri } = authorization;
  const expiresAt = context.clock.now() + CODE_LIFETIME;
  const grant = await createGrant(context, connection, { client, scopes, code: { challenge, redirectUri }, expiresAt });
  const code = mintToken(await context.secrets.keyring(grant.keyId), 'code', grant);
  const location = replyUrl(context.origin, authorization, { code });
  return { kind: 'code', location, grant: { connectionId: grant.connectionId, id: grant.id } };
}
