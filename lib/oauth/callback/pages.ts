import { html } from '../../http/html.ts';
import { page } from '../../http/page.ts';
import type { Auth } from '../config/auth.ts';
import { visitorForm } from '../connections/visitor.ts';
import type { Outcome } from './outcome.ts';

export function stoppedPage(
  { branding, provider }: Auth,
  outcome: Outcome & { kind: 'stopped' },
  retryUrl: string,
): Response {
  const { message, status, location, visitor } = outcome;
  const title = 'You were not signed in';
  const disconnect =
    visitor &&
    html`<h2>Your earlier access has ended</h2>
<p>Your apps have been signed out. Disconnect also erases what ${branding.name} holds about you.</p>
${visitorForm(visitor.csrf, { intent: 'disconnect' }, html`<button class="danger">Disconnect ${provider.name}</button>`)}`;
  const content = html`<h1>${title}</h1>
<p>${message}</p>
<h2>What to do</h2>
<p>If you have another ${provider.name} account, switch to it there and try again. Otherwise ask the operator of this server.</p>
<p class="actions"><a class="button" href="${location ?? retryUrl}">${location ? 'Return to the app' : 'Try again'}</a></p>
${disconnect}`;
  return page(branding, { title, content, status });
}

export function finishedPage({ branding }: Auth): Response {
  const title = 'This sign-in has already finished';
  const content = html`<h1>${title}</h1>
<p>You can close this page and go back to your app. If it is not connected, connect again from there.</p>`;
  return page(branding, { title, content });
}

/** GitHub sends people here after they install its app. Nobody consented here, so its code is left unused. */
export function installedPage({ branding, provider }: Auth, action: string | null): Response {
  const isRequested = action === 'request';
  const title = isRequested ? 'The installation has been requested' : 'The app is installed';
  const content = html`<h1>${title}</h1>
${isRequested && html`<p>An owner of your ${provider.name} organisation must approve it.</p>`}
<p>This did not sign you in. To use ${branding.name}, connect to it from your MCP client, such as Claude or ChatGPT.</p>`;
  return page(branding, { title, content });
}
