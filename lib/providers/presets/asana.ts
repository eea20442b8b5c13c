import { field, list, text } from '../fields.ts';
import type { PresetOptions } from '../options.ts';
import { preset } from '../preset.ts';
import type { Provider } from '../provider.ts';
import { revokeLongestLived } from '../revocation.ts';

export function asana(overrides: PresetOptions = {}): Provider {
  const { scopes = [] } = overrides;
  return preset(
    {
      id: 'asana',
      name: 'Asana',
      authorizeUrl: 'https://app.asana.com/-/oauth_authorize',
      tokenUrl: 'https://app.asana.com/-/oauth_token',
      clientAuth: 'post',
      // An app with full permissions asks for no scope, or for `default`.
      identityScopes: scopes.length === 0 || scopes.includes('default') ? [] : ['users:read'],
      apiBaseUrl: 'https://app.asana.com/api/1.0',
      paging: { style: 'cursor', next: 'next_page.offset', param: 'offset' },
      async identity({ api }) {
        const user = field(await api.get('/users/me'), 'data');
        return {
          subject: text(user, 'gid'),
          email: text(user, 'email'),
          name: text(user, 'name'),
          avatar: text(user, 'photo.image_128x128'),
          tenancies: list(user, 'workspaces').map((raw) => ({ id: text(raw, 'gid'), name: text(raw, 'name'), raw })),
          raw: user,
        };
      },
      revokeUrl: 'https://app.asana.com/-/oauth_revoke',
      revoke: revokeLongestLived,
      manageUrl: 'https://app.asana.com/0/my-apps',
    },
    overrides,
  );
}
