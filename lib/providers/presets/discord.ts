import { flag, text } from '../fields.ts';
import type { PresetOptions } from '../options.ts';
import { preset } from '../preset.ts';
import type { Provider } from '../provider.ts';
import { revokeLongestLived } from '../revocation.ts';

export function discord(overrides: PresetOptions = {}): Provider {
  return preset(
    {
      id: 'discord',
      name: 'Discord',
      authorizeUrl: 'https://discord.com/oauth2/authorize',
      tokenUrl: 'https://discord.com/api/oauth2/token',
      clientAuth: 'post',
      identityScopes: ['identify', 'email'],
      apiBaseUrl: 'https://discord.com/api',
      paging: { style: 'last-item', id: 'id', param: 'after' },
      async identity({ api }) {
        const user = await api.get('/users/@me');
        const [id, avatar] = [text(user, 'id'), text(user, 'avatar')];
        return {
          subject: id,
          email: text(user, 'email'),
          emailVerified: flag(user, 'verified'),
          name: text(user, 'global_name', 'username'),
          username: text(user, 'username'),
          avatar: avatar && `https://cdn.discordapp.com/avatars/${id}/${avatar}.png`,
          raw: user,
        };
      },
      revokeUrl: 'https://discord.com/api/oauth2/token/revoke',
      // Revoking any token ends every token of the authorization.
      revokeGrant: revokeLongestLived,
    },
    overrides,
  );
}
