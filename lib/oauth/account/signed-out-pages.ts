import { type Html, html } from '../../http/html.ts';
import { page } from '../../http/page.ts';
import type { Revocation } from '../../upstream/disconnect.ts';
import type { Auth } from '../config/auth.ts';

export function signInPage({ provider, branding }: Auth, ticket: Html): Response {
  const content = html`<h1>Your connections</h1>
<p>See which apps use your ${provider.name} account through ${branding.name}, and end their access.</p>
<form method="post" action="/connections" class="actions">${ticket}<button class="primary">Sign in with ${provider.name}</button></form>`;
  return page(branding, { title: 'Your connections', content });
}

export function disconnectedPage(
  { provider: { name }, branding }: Auth,
  revocation: Revocation,
  link?: string,
): Response {
  const outcome = {
    grant: `Your authorization at ${name} has been removed too, so your next sign-in will ask afresh.`,
    tokens: `Its tokens were revoked at ${name}, but your authorization may remain there.`,
    unsupported: `${name} offers no way to revoke access from here, so your authorization remains there.`,
    failed: `Revoking access at ${name} failed, so your authorization may remain there.`,
  }[revocation];
  const byHand = link
    ? html`<a href="${link}">Remove the app at ${name}</a> to finish.`
    : `To finish, remove the app in your ${name} account’s settings.`;
  const content = html`<h1>You are disconnected</h1>
<p>Every app has been signed out, and ${branding.name} has erased your data.</p>
${revocation === 'grant' ? html`<p class="notice good">${outcome}</p>` : html`<p class="notice warn">${outcome} ${byHand}</p>`}`;
  return page(branding, { title: 'You are disconnected', content });
}
