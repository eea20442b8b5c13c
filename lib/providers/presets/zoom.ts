import { text } from '../fields.ts';
import type { PresetOptions } from '../options.ts';
import { preset } from '../preset.ts';
import { fullName } from '../profile.ts';
import type { Provider } from '../provider.ts';
import { revokeAccessToken } from '../revocation.ts';

export function zoom(overrides: PresetOptions = {}): Provider {
  return preset(
    {
      id: 'zoom',
      name: 'Zoom',
      authorizeUrl: 'https://zoom.us/oauth/authorize',
      tokenUrl: 'https://zoom.us/oauth/token',
      clientAuth: 'basic',
      classifyError: ({ body }) => (text(body, 'reason') === 'Invalid Token!' ? 'dead_grant' : undefined),
      keepAliveDays: 30,
      apiBaseUrl: 'https://api.zoom.us/v2',
      paging: { style: 'cursor', next: 'next_page_token', param: 'next_page_token' },
      async identity({ api }) {
        // With the host key, anyone can take over the user's meetings.
        const { host_key: _hostKey, ...user } = await api.get<Record<string, unknown>>('/users/me');
        const account = text(user, 'account_id');
        return {
          subject: text(user, 'id'),
          email: text(user, 'email'),
          name: fullName(text(user, 'first_name'), text(user, 'last_name')),
          avatar: text(user, 'pic_url'),
          tenancies: account ? [{ id: account }] : [],
          raw: user,
        };
      },
      revokeUrl: 'https://zoom.us/oauth/revoke',
      revoke: revokeAccessToken,
      manageUrl: 'https://marketplace.zoom.us/user/installed',
    },
    overrides,
  );
}
