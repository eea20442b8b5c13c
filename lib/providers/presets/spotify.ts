import { text } from '../fields.ts';
import type { PresetOptions } from '../options.ts';
import { preset } from '../preset.ts';
import type { Provider } from '../provider.ts';

export function spotify(overrides: PresetOptions = {}): Provider {
  return preset(
    {
      id: 'spotify',
      name: 'Spotify',
      authorizeUrl: 'https://accounts.spotify.com/authorize',
      tokenUrl: 'https://accounts.spotify.com/api/token',
      clientAuth: 'basic',
      identityScopes: ['user-read-email'],
      // A refresh token ends six months after sign-in, used or not.
      keepAliveDays: false,
      apiBaseUrl: 'https://api.spotify.com/v1',
      paging: { style: 'url', next: 'next' },
      async identity({ api }) {
        const user = await api.get('/me');
        return {
          subject: text(user, 'id'),
          email: text(user, 'email'),
          name: text(user, 'display_name'),
          avatar: text(user, 'images.0.url'),
          raw: user,
        };
      },
      manageUrl: 'https://www.spotify.com/account/apps/',
    },
    overrides,
  );
}
