import { createApi, oauth2 } from 'mcp-drawbridge/providers';
import { type Answer, loopback, type Seen } from './loopback.ts';

export const OLD = { accessToken: 'old-token', refreshToken: 'refresh-token', issuedAt: 0 };
export const NEW = { accessToken: 'new/token=', issuedAt: 1 };

export const acme = (more = {}) =>
  oauth2({
    id: 'acme',
    name: 'Acme',
    authorizeUrl: 'https://acme.test/authorize',
    tokenUrl: 'https://acme.test/token',
    apiBaseUrl: 'https://api.acme.test/v1/',
    scopes: ['files'],
    identity: async ({ api }) => ({ subject: (await api.get<{ id: string }>('/me')).id }),
    ...more,
  });

export async function apiOn(answer: (request: Seen) => Answer, provider = {}, settings = {}) {
  const { fetch, requests } = await loopback(answer);
  const waits: number[] = [];
  const renewals: unknown[] = [];
  const source = {
    current: async () => OLD,
    async renew(rejected: unknown) {
      renewals.push(rejected);
      return NEW;
    },
  };
  const api = createApi(acme(provider), source, { fetch, sleep: async (wait) => void waits.push(wait), ...settings });
  return { api, source, requests, waits, renewals };
}
