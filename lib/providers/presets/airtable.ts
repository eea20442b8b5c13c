import { text } from '../fields.ts';
import type { PresetOptions } from '../options.ts';
import { preset } from '../preset.ts';
import type { Provider } from '../provider.ts';

export function airtable(overrides: PresetOptions = {}): Provider {
  return preset(
    {
      id: 'airtable',
      name: 'Airtable',
      authorizeUrl: 'https://airtable.com/oauth2/v1/authorize',
      tokenUrl: 'https://airtable.com/oauth2/v1/token',
      clientAuth: 'basic',
      scopes: ['data.records:read', 'schema.bases:read', 'user.email:read'],
      // Two refreshes came at nearly the same time.
      classifyError: ({ status }) => (status === 409 ? 'transient' : undefined),
      keepAliveDays: 20,
      apiBaseUrl: 'https://api.airtable.com/v0',
      apiHosts: ['content.airtable.com'],
      paging: { style: 'cursor', next: 'offset', param: 'offset' },
      async identity({ api }) {
        const user = await api.get('/meta/whoami');
        return { subject: text(user, 'id'), email: text(user, 'email'), raw: user };
      },
      manageUrl: 'https://airtable.com/account',
    },
    overrides,
  );
}
