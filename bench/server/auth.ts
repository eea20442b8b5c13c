import { defineAuth } from 'mcp-drawbridge/auth';
import { oauth2 } from 'mcp-drawbridge/providers';

const url = process.env.BENCH_PROVIDER_URL ?? 'https://provider.example';

export default defineAuth({
  provider: oauth2({
    id: 'bench',
    name: 'Bench',
    authorizeUrl: `${url}/authorize`,
    tokenUrl: `${url}/token`,
    apiBaseUrl: url,
    scopes: ['read'],
    identity: async ({ api }) => ({ subject: (await api.get<{ id: string }>('/me')).id }),
  }),
});
