import { type Html, html } from '../http/html.ts';
import type { Client } from '../stores/clients.ts';

export const clientName = (client: Client): string => client.name ?? 'An unnamed app';

/** How far the name can be trusted. A document proves who controls a domain, and nothing about the name. */
export function clientStanding({ source, id }: Client): Html {
  if (source === 'registered') {
    return html`<span class="badge warn">Unverified</span> This app chose its own name, and nobody has checked it.`;
  }
  if (source === 'document') {
    return html`<span class="badge good">Verified domain</span> Published by <strong>${new URL(id).host}</strong>, which chose this name.`;
  }
  return html`<span class="badge good">Verified</span> Added by the operator of this server.`;
}
