import { text } from '../fields.ts';
import type { PresetOptions } from '../options.ts';
import { preset } from '../preset.ts';
import type { Provider } from '../provider.ts';
import { revokeAccessToken } from '../revocation.ts';

export function todoist(overrides: PresetOptions = {}): Provider {
  return preset(
    {
      id: 'todoist',
      name: 'Todoist',
      authorizeUrl: 'https://app.todoist.com/oauth/authorize',
      tokenUrl: 'https://api.todoist.com/oauth/access_token',
      clientAuth: 'post',
      scopes: ['data:read'],
      scopeSeparator: ',',
      deadGrantCodes: ['bad_authorization_code'],
      apiBaseUrl: 'https://api.todoist.com/api/v1',
      paging: { style: 'cursor', next: 'next_cursor', param: 'cursor' },
      async identity({ api }) {
        // The reply has the user's personal API token.
        const { token: _token, ...user } = await api.get<Record<string, unknown>>('/user');
        return {
          subject: text(user, 'id'),
          email: text(user, 'email'),
          name: text(user, 'full_name'),
          avatar: text(user, 'avatar_big'),
          raw: user,
        };
      },
      revokeUrl: 'https://api.todoist.com/api/v1/revoke',
      revoke: (context) => revokeAccessToken(context, { auth: 'basic' }),
      manageUrl: 'https://app.todoist.com/app/settings/integrations',
    },
    overrides,
  );
}
