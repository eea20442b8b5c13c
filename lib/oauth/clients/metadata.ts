import type { Client } from '../../stores/clients.ts';
import { OAuthError } from '../errors.ts';

/** RFC 7591's members, from a registration or a metadata document. Unknown ones are ignored. */
export type Metadata = Record<string, unknown>;

export const AUTH_METHODS = ['none', 'client_secret_basic', 'client_secret_post', 'private_key_jwt'];
export const ASSERTION_ALGORITHMS = [
  'RS256',
  'RS384',
  'RS512',
  'PS256',
  'PS384',
  'PS512',
  'ES256',
  'ES384',
  'ES512',
  'EdDSA',
  'Ed25519',
];

const MAX_REDIRECT_URIS = 100;
const MAX_NAME_LENGTH = 200;
const MAX_JWKS_LENGTH = 16 * 1024;
const MAX_URL_LENGTH = 2048;

export const invalidMetadata = (message: string): OAuthError => new OAuthError('invalid_client_metadata', message);

/** Clients write an unset member as `null` or `""`. */
export function readText(metadata: Metadata, member: string): string | undefined {
  const value = metadata[member] ?? '';
  if (typeof value !== 'string') throw invalidMetadata(`${member} must be a string.`);
  return value || undefined;
}

export function readList(metadata: Metadata, member: string): string[] | undefined {
  const value = metadata[member] ?? [];
  if (!Array.isArray(value) || value.some((item) => typeof item !== 'string')) {
    throw invalidMetadata(`${member} must be an array of strings.`);
  }
  return value.length > 0 ? value : undefined;
}

/** Without the invisible characters that could reorder or hide the text around it on a page. */
export function readName(metadata: Metadata): string | undefined {
  const name =
    readText(metadata, 'client_name')
      ?.replace(/\s+/g, ' ')
      .replace(/(?![\u200c\u200d])\p{C}/gu, '') ?? '';
  return [...name.trim()].slice(0, MAX_NAME_LENGTH).join('') || undefined;
}

export function readRedirectUris({ redirect_uris: uris }: Metadata): unknown[] {
  if (Array.isArray(uris) && uris.length > 0 && uris.length <= MAX_REDIRECT_URIS) return uris;
  throw new OAuthError('invalid_redirect_uri', `redirect_uris must be an array of 1 to ${MAX_REDIRECT_URIS} URIs.`);
}

/** Other grants and response types may be listed too; they are simply not on offer. */
export function checkUsesCodeFlow(metadata: Metadata): void {
  if (readList(metadata, 'grant_types')?.includes('authorization_code') === false) {
    throw invalidMetadata('grant_types must include authorization_code. Only the operator can add machine clients.');
  }
  if (readList(metadata, 'response_types')?.includes('code') === false) {
    throw invalidMetadata('response_types must include code.');
  }
}

export function readKeys(metadata: Metadata): Pick<Client, 'jwks' | 'jwksUri'> {
  const jwksUri = readText(metadata, 'jwks_uri');
  if (jwksUri && metadata.jwks) throw invalidMetadata('jwks and jwks_uri cannot both be given.');
  if (jwksUri && !(jwksUri.length <= MAX_URL_LENGTH && URL.canParse(jwksUri) && jwksUri.startsWith('https://'))) {
    throw invalidMetadata(`jwks_uri must be an https URL of at most ${MAX_URL_LENGTH} characters.`);
  }
  if (!metadata.jwks) return { jwksUri };
  const { keys } = metadata.jwks as Metadata;
  const jwks = Array.isArray(keys) && keys.length > 0 && keys.every(isPublicKey) && JSON.stringify({ keys });
  if (!jwks || jwks.length > MAX_JWKS_LENGTH) {
    throw invalidMetadata(`jwks must hold public keys only, in at most ${MAX_JWKS_LENGTH} characters.`);
  }
  return { jwks };
}

function isPublicKey(key: Metadata | null): boolean {
  const isFlat = (member: unknown): boolean => [member].flat().every((item) => typeof item !== 'object' || !item);
  return typeof key?.kty === 'string' && !('d' in key || 'k' in key) && Object.values(key).every(isFlat);
}
