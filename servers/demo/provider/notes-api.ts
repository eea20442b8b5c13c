import type { IncomingMessage } from 'node:http';
import type Provider from 'oidc-provider';
import { parseJsonObject } from '../../../lib/http/json.ts';
import { readBody } from '../../../local/read-body.ts';
import type { Notebook, State } from './state.ts';

type Answer = [status: number, body?: object];

const MAX_NOTE_BYTES = 64 * 1024;

function notebookOf({ notebooks }: State, user: string): Notebook {
  const texts = [
    `Welcome, ${user}. Only you can read these notes.`,
    `${user}'s list: add a note, then delete this one.`,
  ];
  const notebook = notebooks.get(user) ?? { lastId: 2, notes: texts.map((text, at) => ({ id: at + 1, text })) };
  notebooks.set(user, notebook);
  return notebook;
}

/** The API of ../notes.yaml, for the user whose access token is sent. */
export async function notesApi(provider: Provider, state: State, request: IncomingMessage): Promise<Answer> {
  const bearer = /^Bearer (\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
  const token = bearer ? await provider.AccessToken.find(bearer) : undefined;
  if (!token) return [401, { message: 'The access token is missing, expired or revoked.' }];
  if (!token.scopes.has('notes')) return [403, { message: 'The access token lacks the scope "notes".' }];
  const notebook = notebookOf(state, token.accountId);
  const { pathname, searchParams } = new URL(request.url ?? '', provider.issuer);
  const route = `${request.method} ${pathname}`;

  if (route === 'GET /api/notes') {
    const search = searchParams.get('search')?.toLowerCase() ?? '';
    return [200, { notes: notebook.notes.filter(({ text }) => text.toLowerCase().includes(search)) }];
  }
  const found = notebook.notes.find(({ id }) => pathname === `/api/notes/${id}`);
  if (route === 'POST /api/notes' || (found && request.method === 'PUT')) {
    const text = parseJsonObject((await readBody(request, MAX_NOTE_BYTES))?.toString() ?? '')?.text;
    if (typeof text !== 'string') return [400, { message: 'Send {"text": "…"}, in 64 KiB or less.' }];
    const note = Object.assign(found ?? { id: ++notebook.lastId }, { text });
    if (!found) notebook.notes.push(note);
    state.save();
    return [found ? 200 : 201, note];
  }
  if (found && request.method === 'GET') return [200, found];
  if (!found || request.method !== 'DELETE') return [404, { message: 'There is no such note.' }];
  notebook.notes.splice(notebook.notes.indexOf(found), 1);
  state.save();
  return [204];
}
