import type { Endpoint } from '../../http/endpoint.ts';
import { redirect } from '../../http/page.ts';
import { ticketUrl } from '../../upstream/links/ticket.ts';
import { callbackUrl } from '../../upstream/oauth-app.ts';
import type { Services } from '../../upstream/services.ts';
import { checkAddressLimit } from '../address-limit.ts';
import type { Auth } from '../config/auth.ts';
import { admitVisitor } from '../connections/visitor.ts';
import type { OAuthContext } from '../context.ts';
import { OAuthError } from '../errors.ts';
import { completeLink } from '../link/complete.ts';
import { linkResultPage } from '../link/pages.ts';
import { finishLoginOnce } from '../login/pending-login.ts';
import { pageEndpoint } from '../page-endpoint.ts';
import { checkMethod, pathOf, readForm, required } from '../parameters.ts';
import { completeLogin, type Outcome } from './outcome.ts';
import { finishedPage, installedPage, stoppedPage } from './pages.ts';

/** What gateways take. */
const MAX_URL_LENGTH = 8000;
/** Tokens and a profile that a provider may post beside the code. They are not needed, and do not belong in a URL. */
const UNUSED_FIELDS = ['id_token', 'access_token', 'user'];

/** Where the provider sends the user back. */
export function callbackEndpoint(auth: Auth, services: Services): Endpoint {
  return pageEndpoint(auth, services, async (request, received) => {
    const context = atCallback(request, received);
    checkMethod(request, ['GET', 'POST']);
    await checkAddressLimit(context, 'callback');
    if (request.method === 'POST') return asNavigation(context, await readForm(request));
    const callback = new URL(request.url).searchParams;
    if (!callback.get('state') && callback.has('setup_action'))
      return installedPage({ ...auth, provider: context.provider }, callback.get('setup_action'));
    const { outcome, isRepeat } = await finishLoginOnce(request, context, required(callback, 'state'), (intent) =>
      intent.link ? completeLink(context, intent, intent.link, callback) : completeLogin(context, intent, callback),
    );
    // Handing a client its code again would make it replay that code, which ends the grant.
    const isSpent =
      isRepeat && outcome.kind === 'code' && (await context.stores.grants.load(outcome.grant))?.grant.generation !== 0;
    return isSpent ? finishedPage(auth) : respond(context, outcome);
  });
}

/** Each provider has a path of its own, which alone decides where the code is sent. */
function atCallback(request: Request, context: OAuthContext): OAuthContext {
  const each = context.auth.providers.map((provider) => ({ ...context, provider }));
  const found = each.find((one) => context.origin + pathOf(request) === callbackUrl(one));
  if (found) return found;
  const known = each.map(callbackUrl).join(' or ');
  throw new OAuthError('not_found', `The callback URL of this server is ${known}`, { status: 404 });
}

/** `response_mode=form_post` comes from another site, so without our cookie. The GET that follows has it. */
function asNavigation(context: OAuthContext, form: URLSearchParams): Response {
  required(form, 'state');
  for (const name of UNUSED_FIELDS) form.delete(name);
  const location = `${callbackUrl(context)}?${form}`;
  if (location.length <= MAX_URL_LENGTH) return redirect(location);
  throw new OAuthError('invalid_request', `The provider's answer is longer than ${MAX_URL_LENGTH} characters.`);
}

async function respond(context: OAuthContext, outcome: Outcome): Promise<Response> {
  if (outcome.kind === 'code' || outcome.kind === 'error') return redirect(outcome.location);
  if (outcome.kind === 'link') return linkResultPage(context.auth, outcome);
  const { origin, auth } = context;
  const back = outcome.returnTo ? ticketUrl(origin, outcome.returnTo) : `${origin}/connections`;
  const response = outcome.kind === 'visitor' ? redirect(back) : stoppedPage(auth, outcome, back);
  return outcome.visitor ? admitVisitor(context, outcome.visitor, response) : response;
}
