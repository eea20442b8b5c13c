import { RevocationError } from './errors.ts';
import { field } from './fields.ts';
import type { EndpointRequest, RevocationContext } from './options.ts';
import { errorCode, isSuccess, safeCode, secretsOf } from './replies.ts';
import type { Reply } from './types.ts';

/** Sends one revocation request. `isGone` knows the provider's way to say that there was nothing left to revoke. */
export async function sendRevocation(
  context: RevocationContext,
  request: Partial<EndpointRequest>,
  isGone: (reply: Reply) => boolean = (reply) => errorCode(reply) === 'invalid_token',
): Promise<void> {
  const reply = await context.send({ url: context.revokeUrl, ...request });
  if ((isSuccess(reply) && !field(reply.body, 'error')) || (reply.status < 500 && isGone(reply))) return;
  const code = safeCode(errorCode(reply), [...secretsOf(context.tokens), context.credentials.clientSecret]);
  throw new RevocationError(`The provider refused the revocation (${code ?? `status ${reply.status}`}).`, { code });
}

/** RFC 7009 for the refresh token, or for the access token if there is none. */
export function revokeLongestLived(context: RevocationContext): Promise<void> {
  const { accessToken, refreshToken } = context.tokens;
  const fields = refreshToken
    ? { token: refreshToken, token_type_hint: 'refresh_token' }
    : { token: accessToken, token_type_hint: 'access_token' };
  return sendRevocation(context, { fields });
}

/** RFC 7009 for both tokens: a server need not end the access token with its refresh token. */
export async function revokeBoth(context: RevocationContext): Promise<void> {
  await revokeLongestLived(context);
  if (!context.tokens.refreshToken) return;
  const fields = { token: context.tokens.accessToken, token_type_hint: 'access_token' };
  // Nor need it support revoking access tokens at all (section 2).
  await sendRevocation(context, { fields }, ({ status }) => status === 400);
}
