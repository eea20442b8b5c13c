import { domainToASCII } from 'node:url';
import { ConfigurationError } from './errors.ts';
import type { Identity } from './types.ts';

/**
 * An `authorizeUser` rule that admits the members of an organisation which the provider has proved to own one of
 * the domains. Google and Microsoft give that proof. An email address is not enough: it can outlast the job.
 */
export function companyDomain(...domains: (string | readonly string[])[]): (user: Identity) => true | string {
  const wanted = domains.flat().map(canonical);
  if (wanted.length === 0 || wanted.some((domain) => !/^[a-z\d-]+(\.[a-z\d-]+)+$/.test(domain))) {
    throw new ConfigurationError(`companyDomain takes domains such as "example.com". Got ${JSON.stringify(domains)}.`);
  }
  return ({ tenancies }) =>
    tenancies.some(({ domain, ownsDomain }) => ownsDomain === true && wanted.includes(canonical(domain))) ||
    `Only work accounts of ${wanted.join(' or ')} may use this server.`;
}

function canonical(domain: string | undefined): string {
  return domainToASCII((domain ?? '').trim().replace(/^@|\.$/g, ''));
}
