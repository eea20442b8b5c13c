import { text } from '../fields.ts';
import type { PresetOptions } from '../options.ts';
import { preset } from '../preset.ts';
import type { Provider } from '../provider.ts';
import { blamesRefreshToken } from '../replies.ts';

export function figma(overrides: PresetOptions = {}): Provider {
  return preset(
    {
      id: 'figma',
      name: 'Figma',
      authorizeUrl: 'https://www.figma.com/oauth',
      tokenUrl: 'https://api.figma.com/v1/oauth/token',
      refreshUrl: 'https://api.figma.com/v1/oauth/refresh',
      clientAuth: 'basic',
      identityScopes: ['current_user:read'],
      scopeSeparator: ',',
      classifyError: blamesRefreshToken,
      keepAliveDays: 30,
      apiBaseUrl: 'https://api.figma.com',
      isExpired: ({ status, body }) =>
        status === 401 ||
        (status === 403 && /invalid token|token (has )?expired/i.test(text(body, 'err', 'message') ?? '')),
      paging: { style: 'url', next: 'pagination.next_page' },
      async identity({ api }) {
        const user = await api.get('/v1/me');
        return {
          subject: text(user, 'id'),
          email: text(user, 'email'),
          name: text(user, 'handle'),
          avatar: text(user, 'img_url'),
          raw: user,
        };
      },
      manageUrl: 'https://www.figma.com/settings',
    },
    overrides,
  );
}
