import type { Grant } from '../stores/grants.ts';
import type { Upstream } from '../upstream/upstream.ts';

/** Signs one client out, from its next request on. The user's other clients and the provider are left alone. */
export async function endGrant(
  { stores, log }: Pick<Upstream, 'stores' | 'log'>,
  grant: Grant,
  reason: string,
): Promise<void> {
  await stores.grants.remove(grant);
  log.audit('revocation', { ...describeGrant(grant), reason });
}

export const describeGrant = ({ connectionId, id, client }: Grant): Record<string, string> => ({
  connection: connectionId,
  grant: id,
  client: client.id,
});
