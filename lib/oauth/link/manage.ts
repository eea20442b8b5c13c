import { redirect } from '../../http/page.ts';
import type { Account } from '../../upstream/account.ts';
import { disconnectLink } from '../../upstream/disconnect.ts';
import { changeAccount } from '../../upstream/links/change.ts';
import { type Held, isSignInAccount } from '../../upstream/links/held.ts';
import { problemWithName } from '../../upstream/links/naming.ts';
import { atProvider } from '../../upstream/upstream.ts';
import { disconnectedPage } from '../connections/signed-out-pages.ts';
import type { OAuthContext } from '../context.ts';
import { OAuthError } from '../errors.ts';
import { optional, required } from '../parameters.ts';
import { sendToLink } from './begin.ts';
import { heldBy } from './held-by.ts';

const refused = (message: string): OAuthError =>
  new OAuthError('invalid_request', message, { advice: 'Open the connections page again.' });

/** A button beside one of the visitor's accounts, or the one that adds an account. */
export async function manageAccount(
  request: Request,
  context: OAuthContext,
  user: Account,
  form: URLSearchParams,
): Promise<Response> {
  const { stores, origin, deadline } = context;
  const at = atProvider(context, required(form, 'provider'));
  if (!at) throw refused('This server no longer has that provider.');
  const [action, key] = [required(form, 'action'), optional(form, 'account')];
  if (action === 'connect' && !key) return sendToLink(request, at, user, undefined, { scopes: [] });
  const all = await heldBy(context, user, [at.provider]);
  const held = all.find((one) => one.key === key);
  if (!held) throw refused('That account has been disconnected since. Nothing was changed.');

  if (action === 'connect') return sendToLink(request, at, user, held, { scopes: [] });
  if (action === 'disconnect' && !isSignInAccount(held)) {
    const ended = await disconnectLink(at, held.account, { reason: 'The user disconnected it', deadline });
    return disconnectedPage(context, ended, 'one account');
  }
  if (action === 'default') await stores.links?.setDefault(user.connection.id, held.providerId, held.key);
  else if (action === 'rename') await rename(context, held, all, optional(form, 'name')?.trim() ?? '');
  else throw refused('This form did not come from your connections page.');
  return redirect(`${origin}/connections`);
}

async function rename({ deadline }: OAuthContext, held: Held, all: Held[], name: string): Promise<void> {
  const problem = name && problemWithName(name, held, all);
  if (problem) throw refused(problem);
  await changeAccount(held, { label: name || undefined }, deadline);
}
