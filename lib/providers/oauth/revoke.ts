import { RevocationError } from '../errors.ts';
import type { RevocationResult } from '../options.ts';
import { revokeBoth } from '../revocation.ts';
import type { TokenSet } from '../types.ts';
import { type Operation, sendToEndpoint } from './endpoint.ts';
import { Failure } from './failure.ts';
import { serverFor } from './server.ts';
import { refreshTokens } from './tokens.ts';

export async function revokeTokens(
  operation: Operation,
  tokens: TokenSet,
  reach: 'tokens' | 'grant',
): Promise<RevocationResult> {
  const { provider, credentials } = operation;
  try {
    const { revokeUrl = '' } = await serverFor(operation, tokens.extra);
    const ofGrant = reach === 'grant' ? provider.revokeGrant : undefined;
    // Where only revokeGrant is set, that is what revokeUrl does.
    const revoker = ofGrant ?? provider.revoke ?? (revokeUrl && !provider.revokeGrant ? revokeBoth : undefined);
    if (!revoker) return 'unsupported';
    const result = await revoker({
      tokens,
      credentials,
      revokeUrl,
      send: (request) => sendToEndpoint(operation, request),
      liveTokens: () => liveTokens(operation, tokens),
    });
    return result === 'tokens' || result === 'unsupported' ? result : ofGrant ? 'grant' : 'tokens';
  } catch (error) {
    if (error instanceof RevocationError) throw error;
    throw new RevocationError(error instanceof Failure ? error.message : `Revocation at ${provider.name} failed.`);
  }
}

async function liveTokens(operation: Operation, tokens: TokenSet): Promise<TokenSet> {
  const hasExpired = tokens.expiresAt !== undefined && tokens.expiresAt <= operation.now();
  if (!hasExpired || !tokens.refreshToken) return tokens;
  return refreshTokens(operation, tokens).catch((error: unknown) => {
    if (error instanceof Failure && error.kind === 'dead_grant') return tokens;
    throw error;
  });
}
