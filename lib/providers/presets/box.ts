import { field, text } from '../fields.ts';
import type { PresetOptions } from '../options.ts';
import { preset } from '../preset.ts';
import type { Provider } from '../provider.ts';
import { revokeLongestLived } from '../revocation.ts';

export function box(overrides: PresetOptions = {}): Provider {
  return preset(
    {
      id: 'box',
      name: 'Box',
      authorizeUrl: 'https://account.box.com/api/oauth2/authorize',
      tokenUrl: 'https://api.box.com/oauth2/token',
      clientAuth: 'post',
      pkce: false,
      keepAliveDays: 20,
      apiBaseUrl: 'https://api.box.com/2.0',
      apiHosts: ['upload.box.com'],
      paging: [
        { style: 'cursor', next: 'next_marker', param: 'marker' },
        { style: 'offset', param: 'offset', total: 'total_count' },
      ],
      async identity({ api }) {
        const user = await api.get('/users/me', { query: { fields: 'id,login,name,avatar_url,enterprise' } });
        const enterprise = field(user, 'enterprise');
        return {
          subject: text(user, 'id'),
          email: text(user, 'login'),
          name: text(user, 'name'),
          avatar: text(user, 'avatar_url'),
          tenancies: enterprise
            ? [{ id: text(enterprise, 'id'), name: text(enterprise, 'name'), raw: enterprise }]
            : [],
          raw: user,
        };
      },
      revokeUrl: 'https://api.box.com/oauth2/revoke',
      revoke: revokeLongestLived,
      manageUrl: 'https://app.box.com/account/security',
    },
    overrides,
  );
}
