import { type Html, html } from '../http/html.ts';
import type { Scopes } from './scopes.ts';

export function scopeList(scopes: Scopes, names: string[]): Html {
  return html`<ul>${names.map((name) => html`<li>${scopes.get(name)?.description} <code class="soft">${name}</code></li>`)}</ul>`;
}
