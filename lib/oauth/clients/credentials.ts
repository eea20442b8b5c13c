import { parseJsonObject } from '../../http/json.ts';
import { OAuthError } from '../errors.ts';
import { optional } from '../parameters.ts';
import { isDocumentId } from './document.ts';

const JWT_BEARER = 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer';

/** What a request says about its client. Nothing here has been verified. */
export interface ClientCredentials {
  id?: string;
  /** The ways in which the secret that was sent can be read. */
  secrets: string[];
  assertion?: string;
  isBasic: boolean;
}

/** Always 401, which is Claude's cue to register again; with a challenge if Basic was tried (RFC 6749 section 5.2). */
export function invalidClient({ isBasic }: Pick<ClientCredentials, 'isBasic'>, reason: string): OAuthError {
  const headers: Record<string, string> = isBasic ? { 'www-authenticate': 'Basic realm="clients"' } : {};
  return new OAuthError('invalid_client', 'The client is unknown, or its credentials are missing or wrong.', {
    status: 401,
    reason,
    headers,
  });
}

export function readClientCredentials(request: Request, form: URLSearchParams): ClientCredentials {
  const basic = readBasic(request.headers.get('authorization'));
  const id = optional(form, 'client_id');
  const secret = optional(form, 'client_secret');
  const assertion = optional(form, 'client_assertion');
  if ([basic?.secrets.length, secret, assertion].filter(Boolean).length > 1) {
    throw new OAuthError(
      'invalid_request',
      'The client must authenticate in one way only, and this request used more.',
    );
  }
  if (basic && id !== undefined && id !== basic.id) {
    throw new OAuthError('invalid_request', 'client_id differs from the one in the Authorization header.');
  }
  if (assertion && optional(form, 'client_assertion_type') !== JWT_BEARER) {
    throw new OAuthError('invalid_request', `client_assertion_type must be ${JWT_BEARER}.`);
  }
  return {
    id: basic?.id ?? id ?? subjectOf(assertion),
    secrets: secret ? [secret] : (basic?.secrets ?? []),
    assertion,
    isBasic: basic !== undefined,
  };
}

/** Other schemes are ignored: some clients leave their old Bearer token on every request. */
function readBasic(header: string | null): { id: string; secrets: string[] } | undefined {
  const encoded = /^Basic(?: +(.*))?$/i.exec(header ?? '');
  if (!encoded) return undefined;
  const text = /^[\w+/-]+=*$/.test(encoded[1] ?? '') ? Buffer.from(encoded[1] ?? '', 'base64').toString() : '';
  const [, id, secret] = /^(https:\/\/.+|[^:]+):(.*)$/s.exec(text) ?? [];
  if (!id) throw invalidClient({ isBasic: true }, 'The Basic credentials are malformed');
  // RFC 6749 section 2.3.1 wants both parts form-encoded. Half of all clients do not, even when the id is a URL.
  return { id: isDocumentId(id) ? id : formDecode(id), secrets: secret ? [secret, formDecode(secret)] : [] };
}

function formDecode(text: string): string {
  try {
    return decodeURIComponent(text.replaceAll('+', ' '));
  } catch {
    return text;
  }
}

function subjectOf(assertion: string | undefined): string | undefined {
  const claims = parseJsonObject(Buffer.from(assertion?.split('.')[1] ?? '', 'base64url').toString());
  return typeof claims?.sub === 'string' ? claims.sub : undefined;
}
