import { type Html, html } from '../../http/html.ts';
import type { Provider } from '../../providers/provider.ts';
import type { Grant } from '../../stores/grants.ts';
import { addressOf, allowedScopes, type Held, isSignInAccount } from '../../upstream/links/held.ts';
import { MAX_NAME_LENGTH } from '../../upstream/links/naming.ts';
import type { Auth } from '../config/auth.ts';
import { visitorForm } from '../connections/visitor.ts';

/** The part of the connections page that lists a user's accounts at each provider. */
export function accountsSection(auth: Auth, all: Held[], csrf: string): Html[] {
  return auth.providers.slice(auth.accounts > 1 ? 0 : 1).map((provider) => {
    const held = all.filter(({ providerId }) => providerId === provider.id);
    const label = held.length > 0 ? `another ${provider.name} account` : provider.name;
    const add = html`<button>Sign in with ${label}</button>`;
    return html`<h2>Your ${provider.name} ${auth.accounts > 1 ? 'accounts' : 'account'}</h2>
${held.length > 0 ? html`<ul class="accounts">${held.map((one) => row(auth, provider, one, csrf))}</ul>` : html`<p>None is connected.</p>`}
${held.length > 0 && !held.some(({ isDefault }) => isDefault) && html`<p class="notice warn">None is the default, so your apps must name one.</p>`}
${held.length < auth.accounts && visitorForm(csrf, { intent: 'account', action: 'connect', provider: provider.id }, add)}`;
  });
}

function row({ accounts }: Auth, provider: Provider, held: Held, csrf: string): Html {
  const { key, name, isDefault, account, slot } = held;
  const address = addressOf(account.identity);
  const form = (action: string, controls: Html): Html =>
    visitorForm(csrf, { intent: 'account', action, provider: provider.id, account: key }, controls);
  const button = (label: string, className = ''): Html =>
    html`<button class="${className}" aria-label="${label}: ${address}">${label}</button>`;
  const field = html`<input name="name" value="${name}" maxlength="${MAX_NAME_LENGTH}" aria-label="Name of ${address}">`;
  return html`<li>
<p><strong><bdi>${address}</bdi></strong> ${accounts > 1 && isDefault && html`<span class="badge good">Default</span>`}</p>
${!account.tokens && html`<p class="notice warn">${provider.name} has ended this server’s access.</p>`}
${slot >= accounts && html`<p class="notice warn">This server now allows fewer accounts, so this one is not used.</p>`}
${accounts > 1 && form('rename', html`${field}${button('Rename')}`)}
${!account.tokens && form('connect', button('Sign in again'))}
${accounts > 1 && !isDefault && slot < accounts && form('default', button('Make default'))}
${!isSignInAccount(held) && form('disconnect', button('Disconnect this account', 'danger'))}
</li>`;
}

/** What an app may use beyond what every sign-in allows. */
export function allowedAccounts(grant: Grant, all: Held[]): Html[] {
  return all.flatMap((held) => {
    const scopes = allowedScopes(grant, held);
    if (!scopes || (isSignInAccount(held) && scopes.length === 0)) return [];
    const more = scopes.length > 0 && html`, with <code>${scopes.join(' ')}</code>`;
    return html`<p>May use <bdi>${addressOf(held.account.identity)}</bdi> at ${held.upstream.provider.name}${more}</p>`;
  });
}
