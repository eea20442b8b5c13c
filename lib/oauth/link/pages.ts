import { html } from '../../http/html.ts';
import { page } from '../../http/page.ts';
import type { Client } from '../../stores/clients.ts';
import { addressOf, type Held } from '../../upstream/links/held.ts';
import { clientName, clientStanding } from '../client-label.ts';
import type { Auth } from '../config/auth.ts';
import { type KnownVisitor, visitorForm } from '../connections/visitor.ts';
import type { OAuthContext } from '../context.ts';
import type { OAuthError } from '../errors.ts';

interface LinkQuestion {
  client: Client;
  /** Absent for an account that has yet to be connected. */
  held?: Held;
  scopes: string[];
  needsTrip: boolean;
}

export function linkConsentPage(
  { auth, provider }: OAuthContext,
  { client, held, scopes, needsTrip }: LinkQuestion,
  { account: user, csrf }: KnownVisitor,
  fields: Record<string, string>,
): Response {
  const { branding } = auth;
  const buttons = html`<button name="decision" value="allow" class="primary">Allow</button>
<button name="decision" value="deny">Deny</button>`;
  const content = html`<h1><bdi>${clientName(client)}</bdi> wants to use your ${provider.name} account</h1>
<p class="soft">${clientStanding(client)}</p>
${held && html`<p>The account is <strong><bdi>${addressOf(held.account.identity)}</bdi></strong>.</p>`}
<h2>${needsTrip ? `Next, you sign in at ${provider.name}` : 'It is connected already'}</h2>
${
  scopes.length > 0
    ? html`<p>${needsTrip ? `${branding.name} will ask ${provider.name} for:` : 'The app will be able to use:'}</p>
<ul class="chips">${scopes.map((scope) => html`<li><code>${scope}</code></li>`)}</ul>`
    : html`<p>The app can do what ${provider.name} lets ${branding.name} do.</p>`
}
<p class="notice warn" role="note">Allow this only if you have just asked the app for something that needs it.</p>
${visitorForm(csrf, fields, buttons, 'actions')}
<p class="soft">You are signed in here as <bdi>${addressOf(user.identity)}</bdi>. You can end this access at any time on your <a href="/connections">connections page</a>.</p>`;
  return page(branding, { title: `Allow ${clientName(client)}?`, content });
}

/** Plain data, so that a repeated callback can show it again. */
export interface LinkResult {
  title: string;
  message: string;
  advice: string;
  status?: number;
}

export function allowedResult({ upstream: { provider }, account }: Held, client?: Client): LinkResult {
  const [title, address] = [`${provider.name} is connected`, addressOf(account.identity)];
  return client
    ? {
        title,
        message: `${clientName(client)} can now use ${address}.`,
        advice: 'Go back to your app, and ask it to go on.',
      }
    : { title, message: `The account is ${address}.`, advice: 'Each app will ask you before it first uses it.' };
}

export const deniedResult = ({ provider }: OAuthContext): LinkResult => ({
  title: 'Nothing was allowed',
  message: `The app was given no more access to ${provider.name}.`,
  advice: 'You can close this page.',
});

export const failedResult = ({ message, status, details }: OAuthError): LinkResult => ({
  title: 'This did not work',
  message,
  advice: details.advice ?? 'You are still signed in. To try again, open the link once more.',
  status,
});

export function linkResultPage({ branding }: Auth, { title, message, advice, status }: LinkResult): Response {
  const content = html`<h1>${title}</h1>
<p class="notice ${status ? 'warn' : 'good'}"><bdi>${message}</bdi></p>
<p>${advice}</p>
<p class="actions"><a class="button" href="/connections">Your connections</a></p>`;
  return page(branding, { title, content, status });
}
