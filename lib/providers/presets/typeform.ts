import { text } from '../fields.ts';
import type { PresetOptions } from '../options.ts';
import { preset, siteUrl } from '../preset.ts';
import type { Provider } from '../provider.ts';
import { blamesRefreshToken, errorCode } from '../replies.ts';

export interface TypeformOptions extends PresetOptions {
  /** `api.typeform.eu` for the EU data centre that has its own apps. */
  baseUrl?: string;
}

export function typeform({ baseUrl, ...overrides }: TypeformOptions = {}): Provider {
  const site = siteUrl(baseUrl ?? 'api.typeform.com');
  return preset(
    {
      id: 'typeform',
      name: 'Typeform',
      authorizeUrl: `${site}/oauth/authorize`,
      tokenUrl: `${site}/oauth/token`,
      clientAuth: 'post',
      pkce: false,
      scopes: ['forms:read'],
      identityScopes: ['accounts:read'],
      offlineScopes: ['offline'],
      classifyError: blamesRefreshToken,
      apiBaseUrl: site,
      apiHosts: baseUrl ? [] : ['api.eu.typeform.com'],
      isExpired: (reply) =>
        reply.status === 401 || (reply.status === 403 && errorCode(reply) === 'AUTHENTICATION_FAILED'),
      paging: [
        { style: 'last-item', id: 'token', param: 'before' },
        { style: 'page', param: 'page', first: 1, count: 'page_count' },
      ],
      async identity({ api }) {
        const user = await api.get('/me');
        const email = text(user, 'email');
        // No id is documented, so the address must do where none comes.
        return {
          subject: text(user, 'user_id') ?? email?.toLowerCase(),
          email,
          username: text(user, 'alias'),
          raw: user,
        };
      },
      manageUrl: 'https://admin.typeform.com/user/apps',
    },
    overrides,
  );
}
