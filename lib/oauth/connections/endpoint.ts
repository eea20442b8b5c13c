import { sameSecret } from '../../crypto/hash.ts';
import type { Endpoint } from '../../http/endpoint.ts';
import { redirect } from '../../http/page.ts';
import type { Account } from '../../upstream/account.ts';
import { disconnect } from '../../upstream/disconnect.ts';
import { LINK_PARAMETER } from '../../upstream/links/ticket.ts';
import type { Services } from '../../upstream/services.ts';
import { checkAddressLimit } from '../address-limit.ts';
import type { Auth } from '../config/auth.ts';
import type { OAuthContext } from '../context.ts';
import { endGrant } from '../end-grant.ts';
import { OAuthError } from '../errors.ts';
import { askToLink, decideOnLink } from '../link/consent.ts';
import { heldBy } from '../link/held-by.ts';
import { manageAccount } from '../link/manage.ts';
import { browsersOf } from '../login/browser.ts';
import { offerLogin, readLoginForm, TICKET_FIELD } from '../login/login-form.ts';
import { sendToProvider } from '../login/pending-login.ts';
import { pageEndpoint } from '../page-endpoint.ts';
import { checkMethod, optional, readForm, required } from '../parameters.ts';
import { connectionsPage } from './connections-page.ts';
import { disconnectedPage, signInPage } from './signed-out-pages.ts';
import { dismissVisitor, readVisitor } from './visitor.ts';

/** `/connections`: where people see and end what they have allowed, and where a link leads. */
export function connectionsEndpoint(auth: Auth, services: Services): Endpoint {
  return pageEndpoint(auth, services, async (request, context) => {
    checkMethod(request, ['GET', 'HEAD', 'POST']);
    await checkAddressLimit(context, 'connections');
    const form = request.method === 'POST' ? await readForm(request) : undefined;
    if (form?.has(TICKET_FIELD)) return signIn(request, context, form);

    const visitor = await readVisitor(request, context);
    if (form) {
      if (!visitor || !sameSecret(optional(form, 'csrf') ?? '', visitor.csrf)) throw staleForm();
      return act(request, context, visitor.account, form);
    }
    const link = optional(new URL(request.url).searchParams, LINK_PARAMETER);
    if (link) return askToLink(request, context, link, visitor);
    if (!visitor) return offerLogin(request, context, {}, (ticket) => signInPage(auth, ticket));
    const held = await heldBy(context, visitor.account, auth.providers);
    return connectionsPage(context, visitor, await context.stores.grants.list(visitor.account.connection), held);
  });
}

const staleForm = (): OAuthError =>
  new OAuthError(
    'access_denied',
    'This form is out of date, or did not come from your connections page. Nothing was changed.',
    {
      status: 403,
      advice: 'Open the connections page again, and sign in if it asks.',
    },
  );

async function signIn(request: Request, context: OAuthContext, form: URLSearchParams): Promise<Response> {
  const intent = await readLoginForm(request, context, form);
  // A client's request is approved on the consent page and nowhere else.
  if (intent.authorization) throw staleForm();
  return sendToProvider(request, context, intent);
}

async function act(
  request: Request,
  context: OAuthContext,
  account: Account,
  form: URLSearchParams,
): Promise<Response> {
  const { stores, origin, deadline } = context;
  const backToPage = redirect(`${origin}/connections`);
  switch (required(form, 'intent')) {
    case 'revoke': {
      const id = required(form, 'grant');
      const grant = (await stores.grants.list(account.connection)).find((candidate) => candidate.id === id);
      if (grant) await endGrant(context, grant, 'The user revoked it');
      return backToPage;
    }
    case 'disconnect': {
      const ended = await disconnect(context, account, { reason: 'The user disconnected', deadline });
      return dismissVisitor(await disconnectedPage(context, ended, 'all'));
    }
    case 'link':
      return decideOnLink(request, context, account, form);
    case 'account':
      return manageAccount(request, context, account, form);
    case 'leave':
      // Without its cookies, the browser cannot get back in by repeating the callback from its history.
      return browsersOf(request).reduce((reply, browser) => browser.forget(reply), dismissVisitor(backToPage));
    default:
      throw staleForm();
  }
}
