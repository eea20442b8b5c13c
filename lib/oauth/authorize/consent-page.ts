import { type Html, html } from '../../http/html.ts';
import { isLoopback } from '../../http/loopback.ts';
import { page } from '../../http/page.ts';
import { clientName, clientStanding } from '../client-label.ts';
import type { Auth } from '../config/auth.ts';
import { scopeList } from '../scope-list.ts';
import { withImplied } from '../scopes.ts';
import type { Authorization } from './authorization.ts';

export function consentPage(auth: Auth, { client, redirectUri, scopes }: Authorization, ticket: Html): Response {
  const { provider, branding } = auth;
  const content = html`<h1><bdi>${clientName(client)}</bdi> wants to use your ${provider.name} account</h1>
<p class="soft">${clientStanding(client)}</p>
<h2>The app will be able to</h2>
${scopeList(auth.scopes, withImplied(auth.scopes, scopes))}
<h2>Next, you sign in at ${provider.name}</h2>
${
  provider.scopes.length > 0
    ? html`<p>${branding.name} will ask ${provider.name} for:</p>
<ul class="chips">${provider.scopes.map((scope) => html`<li><code>${scope}</code></li>`)}</ul>`
    : html`<p>${provider.name} will show what ${branding.name} can reach.</p>`
}
<h2>Where the answer goes</h2>
${destination(new URL(redirectUri))}
<p class="soft"><code>${redirectUri}</code></p>
<form method="post" action="/authorize" class="actions">
${ticket}
<button name="decision" value="allow" class="primary">Allow</button>
<button name="decision" value="deny">Deny</button>
</form>
<p class="soft">You can end this access at any time on your <a href="/connections">connections page</a>.</p>`;
  return page(branding, { title: `Allow ${clientName(client)}?`, content });
}

function destination(url: URL): Html {
  if (url.protocol === 'https:' && !isLoopback(url))
    return html`<p>To <strong>${url.host}</strong>. Allow this only if you began there, and trust it.</p>`;
  return html`<p class="notice warn" role="note"><strong>To a local app on this device.</strong> Any program here could claim
this name, so allow this only if you have just asked the app to connect.</p>`;
}
