import { field, text } from '../fields.ts';
import type { IdentityContext, IdentityResult, PresetOptions } from '../options.ts';
import { preset } from '../preset.ts';
import type { Provider } from '../provider.ts';
import { isBadRequest, sendRevocation } from '../revocation.ts';

export interface NotionOptions extends PresetOptions {
  /** The `Notion-Version` header. */
  version?: string;
}

export function notion({ version = '2025-09-03', ...overrides }: NotionOptions = {}): Provider {
  return preset(
    {
      id: 'notion',
      name: 'Notion',
      authorizeUrl: 'https://api.notion.com/v1/oauth/authorize',
      tokenUrl: 'https://api.notion.com/v1/oauth/token',
      authorizeParams: { owner: 'user' },
      clientAuth: 'basic',
      bodyFormat: 'json',
      pkce: false,
      tokenHeaders: { 'notion-version': version },
      apiBaseUrl: 'https://api.notion.com/v1',
      apiHeaders: { 'notion-version': version },
      paging: { style: 'cursor', next: 'next_cursor', param: 'start_cursor' },
      identity,
      revokeUrl: 'https://api.notion.com/v1/oauth/revoke',
      revoke: (context) => sendRevocation(context, { fields: { token: context.tokens.accessToken } }, isBadRequest),
    },
    overrides,
  );
}

/** The token belongs to a bot. Its owner is the person, unless the workspace itself owns it. */
async function identity({ api, tokens }: IdentityContext): Promise<IdentityResult> {
  const me = await api.get('/users/me');
  const person = field(me, 'bot.owner.user') ?? field(tokens.extra, 'owner.user');
  const tenant = text(me, 'bot.workspace_id') ?? text(tokens.extra, 'workspace_id');
  return {
    subject: text(person ?? me, 'id'),
    tenant,
    email: text(person, 'person.email'),
    name: text(person ?? me, 'name'),
    avatar: text(person, 'avatar_url'),
    tenancies: [{ id: tenant, name: text(me, 'bot.workspace_name') ?? text(tokens.extra, 'workspace_name') }],
    raw: me,
  };
}
