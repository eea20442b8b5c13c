import type { IncomingMessage, ServerResponse } from 'node:http';
import type Provider from 'oidc-provider';
import { type Html, html } from '../../../lib/http/html.ts';
import { readBody } from '../../../local/read-body.ts';

const MAX_FORM_BYTES = 16 * 1024;
const MAX_NAME_LENGTH = 200;

export function pageMarkup(title: string, content: Html): string {
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>
  :root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; }
  body { max-width: 22rem; margin: 10vh auto; padding: 0 1rem; }
  h1 { font-size: 1.5rem; }
  input, button { display: block; box-sizing: border-box; width: 100%; margin: .25rem 0 1rem; padding: .6rem; font: inherit; }
  button { border: 0; border-radius: .4rem; background: #17694a; color: #fff; cursor: pointer; }
</style>
<h1>${title}</h1>
${content}
</html>`.markup;
}

export function sendPage(response: ServerResponse, status: number, title: string, content: Html): void {
  response.writeHead(status, { 'content-type': 'text/html; charset=utf-8', 'cache-control': 'no-store' });
  response.end(pageMarkup(title, content));
}

function sendForm(response: ServerResponse, uid: string, problem?: string): void {
  const form = html`<p>This provider runs on your machine. Any name and password will do, and each name has its own notes.</p>
${problem && html`<p role="alert"><strong>${problem}</strong></p>`}
<form method="post" action="/interaction/${uid}" autocomplete="off">
  <input type="hidden" name="prompt" value="login">
  <label>User name <input name="login" maxlength="${MAX_NAME_LENGTH}" autocapitalize="none" required autofocus></label>
  <label>Password <input name="password" type="password"></label>
  <button type="submit">Sign in</button>
</form>
<p><a href="/interaction/${uid}/abort">Cancel</a></p>`;
  sendPage(response, problem ? 400 : 200, 'Sign in to Demo Notes', form);
}

/** One form is both the login and the consent. */
export async function signIn(provider: Provider, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const { uid, params } = await provider.interactionDetails(request, response);
  if (request.url?.endsWith('/abort'))
    return provider.interactionFinished(request, response, { error: 'access_denied' });
  if (request.method !== 'POST') return sendForm(response, uid);

  const body = await readBody(request, MAX_FORM_BYTES);
  if (!body) return sendForm(response, uid, 'The form is larger than 16 KiB. Enter a shorter name or password.');
  const form = new URLSearchParams(body.toString());
  const accountId = form.get('login')?.trim() ?? '';
  if (accountId === '' || accountId.length > MAX_NAME_LENGTH) {
    return sendForm(response, uid, `Enter a user name of up to ${MAX_NAME_LENGTH} characters.`);
  }
  const grant = new provider.Grant({ accountId, clientId: String(params.client_id) });
  grant.addOIDCScope(String(params.scope));
  await provider.interactionFinished(request, response, {
    login: { accountId },
    consent: { grantId: await grant.save() },
  });
}
