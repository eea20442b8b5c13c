import { type Html, html } from '../../http/html.ts';
import { page } from '../../http/page.ts';
import { manageUrl } from '../../providers/provider.ts';
import type { Identity } from '../../providers/types.ts';
import type { Disconnected } from '../../upstream/disconnect.ts';
import { addressOf } from '../../upstream/links/held.ts';
import { providerCredentials } from '../../upstream/oauth-app.ts';
import type { Auth } from '../config/auth.ts';
import type { OAuthContext } from '../context.ts';

/** `reason` is given behind a link. Until its user has signed in, the page tells nothing about them. */
export function signInPage(
  { provider, branding }: Auth,
  ticket: Html,
  reason?: 'link' | { stranger: Identity },
): Response {
  const form = html`<form method="post" action="/connections" class="actions">${ticket}<button class="primary">Sign in with ${provider.name}</button></form>`;
  const show = (title: string, text: Html, status?: number): Response =>
    page(branding, { title, content: html`<h1>${title}</h1>\n${text}\n${form}`, status });
  if (!reason) {
    return show(
      'Your connections',
      html`<p>See which apps use your ${provider.name} account through ${branding.name}, and end their access.</p>`,
    );
  }
  const advice = html`the ${provider.name} account that your app uses for ${branding.name}`;
  if (reason === 'link') {
    return show(
      'First, show that it is you',
      html`<p>Sign in with ${advice}. You will then see what the app asks for.</p>`,
    );
  }
  const text = html`<p>You are signed in here as <strong><bdi>${addressOf(reason.stranger)}</bdi></strong>. Nothing was connected.</p>
<p class="notice warn">If someone sent you this link, close the page. If it came from your own app, sign in with ${advice}.</p>`;
  return show('This link is for another user', text, 403);
}

export async function disconnectedPage(
  context: OAuthContext,
  ended: Disconnected[],
  extent: 'one account' | 'all',
): Promise<Response> {
  const { branding } = context.auth;
  const isNamed = extent === 'one account' || ended.length > 1;
  const notices = await Promise.all(ended.map((one) => notice(context, one, isNamed)));
  const title = extent === 'all' ? 'You are disconnected' : 'The account is disconnected';
  const content = html`<h1>${title}</h1>
<p>${extent === 'all' ? `Every app has been signed out, and ${branding.name} has erased your data.` : 'No app can use it now.'}</p>
${notices}
${extent !== 'all' && html`<p class="actions"><a class="button" href="/connections">Your connections</a></p>`}`;
  return page(branding, { title, content });
}

async function notice(
  context: OAuthContext,
  { provider, identity, revocation }: Disconnected,
  isNamed: boolean,
): Promise<Html> {
  const { name } = provider;
  const whose = isNamed && html`<strong><bdi>${addressOf(identity)}</bdi></strong>: `;
  const outcome = {
    grant: `Your authorization at ${name} has been removed too, so your next sign-in will ask afresh.`,
    tokens: `Its tokens were revoked at ${name}, but your authorization may remain there.`,
    unsupported: `${name} offers no way to revoke access from here, so your authorization remains there.`,
    failed: `Revoking access at ${name} failed, so your authorization may remain there.`,
  }[revocation];
  if (revocation === 'grant') return html`<p class="notice good">${whose}${outcome}</p>`;
  // The data is gone by now, so nothing may keep this page from saying so.
  const { clientId } = await providerCredentials({ ...context, provider }).catch(() => ({ clientId: '' }));
  const link = manageUrl(provider, { clientId, identity });
  const byHand = link
    ? html`<a href="${link}">Remove the app at ${name}</a> to finish.`
    : `To finish, remove the app in your ${name} account’s settings.`;
  return html`<p class="notice warn">${whose}${outcome} ${byHand}</p>`;
}
