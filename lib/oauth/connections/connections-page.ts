import { type Content, type Html, html } from '../../http/html.ts';
import { page } from '../../http/page.ts';
import type { Tenancy } from '../../providers/types.ts';
import type { Grant } from '../../stores/grants.ts';
import type { Held } from '../../upstream/links/held.ts';
import { missingScopes } from '../../upstream/provider-scopes.ts';
import { clientName, clientStanding } from '../client-label.ts';
import { type Auth, hasLinks } from '../config/auth.ts';
import type { OAuthContext } from '../context.ts';
import { accountsSection, allowedAccounts } from '../link/accounts-section.ts';
import { scopeList } from '../scope-list.ts';
import { activity } from './activity.ts';
import { type KnownVisitor, visitorForm } from './visitor.ts';

export function connectionsPage(
  { auth, clock }: OAuthContext,
  { account, csrf }: KnownVisitor,
  grants: Grant[],
  held: Held[],
): Response {
  const { provider, branding } = auth;
  const { identity } = account;
  const missing = missingScopes(provider, account);
  const names = [...new Set([identity.name, identity.username, identity.email].filter(Boolean))];
  const [name = identity.subject, ...otherNames] = names;
  const newestFirst = grants.toSorted((a, b) => b.createdAt - a.createdAt);

  const content = html`<h1>Your connections</h1>
<ul class="rows"><li>
<div><p><strong><bdi>${name}</bdi></strong> at ${provider.name}</p><p class="soft"><bdi>${otherNames.join(' · ')}</bdi></p></div>
${visitorForm(csrf, { intent: 'leave' }, html`<button>Sign out</button>`)}
</li></ul>
${identity.tenancies.length > 0 && html`<ul class="chips" aria-label="Organisations">${identity.tenancies.map(tenancy)}</ul>`}
${missing.length > 0 && html`<p class="notice warn">${provider.name} has not granted ${missing.join(', ')}. A tool that needs it fails until you sign in again and allow it.</p>`}
${accountsSection(auth, held, csrf)}
<h2>Apps with access</h2>
${grants.length > 0 ? html`<ul class="rows">${newestFirst.map((grant) => app(auth, grant, held, csrf, clock.now()))}</ul>` : html`<p>No app has access.</p>`}
<h2>End all access</h2>
<p>This signs every app out and erases what ${branding.name} holds about you. ${atTheProvider(auth)}${hasLinks(auth) && ' Your other accounts here are disconnected too.'}</p>
${visitorForm(csrf, { intent: 'disconnect' }, html`<button class="danger">Disconnect ${hasLinks(auth) ? 'everything' : provider.name}</button>`)}`;
  return page(branding, { title: 'Your connections', content });
}

function tenancy({ name, domain, id }: Tenancy): Html {
  return html`<li><bdi>${name ?? domain ?? id}</bdi>${name && domain && html` <span class="soft">${domain}</span>`}</li>`;
}

/** One row a grant, not a client id: every install of a hosted client has the same id. */
function app(auth: Auth, grant: Grant, held: Held[], csrf: string, now: number): Html {
  const { id, client, scopes } = grant;
  return html`<li><div>
<h3><bdi>${clientName(client)}</bdi></h3>
<p class="soft">${clientStanding(client)}</p>
${scopeList(auth.scopes, scopes)}
${allowedAccounts(grant, held)}
<p class="soft">${activity(grant, now)}</p>
</div>
${visitorForm(csrf, { intent: 'revoke', grant: id }, html`<button aria-label="Revoke ${clientName(client)}">Revoke</button>`)}</li>`;
}

function atTheProvider({ provider: { name, revocationReach } }: Auth): Content {
  if (revocationReach === 'grant')
    return `It also removes your authorization at ${name}, so your next sign-in will ask afresh.`;
  if (revocationReach === 'tokens') return `It also revokes its tokens at ${name}, which may still list the app.`;
  return `${name} cannot be told from here, so you will be shown how to remove the app there.`;
}
