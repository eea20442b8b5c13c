import { ApiRequestError, type Identity } from 'mcp-drawbridge/providers';
import * as z from 'zod';

export const site = z.string().optional().describe('Such as acme.atlassian.net. Needed if the user has several sites');

/** One sign-in can cover several sites, and every API path names one by its cloud id. */
export function findSite({ tenancies: sites }: Identity, wanted?: string): { cloudId: string; url: string } {
  const host = wanted
    ?.trim()
    .toLowerCase()
    .replace(/^https?:\/\//, '')
    .split('/')[0];
  const matches = sites.filter(({ id, domain }) => !host || [id, domain, domain?.split('.')[0]].includes(host));
  const [found] = matches;
  if (found?.id && matches.length === 1) return { cloudId: found.id, url: `https://${found.domain}` };
  if (sites.length === 0)
    throw new ApiRequestError('The user gave access to no site. They must sign in again and pick one.');
  throw new ApiRequestError(`Set "site" to one of: ${sites.map(({ domain }) => domain).join(', ')}`);
}
