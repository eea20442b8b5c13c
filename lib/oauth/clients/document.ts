import type { Client } from '../../stores/clients.ts';
import {
  checkUsesCodeFlow,
  invalidMetadata,
  type Metadata,
  readKeys,
  readList,
  readName,
  readRedirectUris,
  readText,
} from './metadata.ts';
import { redirectUriFault } from './redirect-uri.ts';

export const isDocumentId = (id: string): boolean => /^https?:\/\//i.test(id);

/** Requiring the URL to be spelt as a parser writes it rules out dot segments and look-alike hosts. */
export function checkDocumentId(id: string): URL {
  const url = URL.canParse(id) ? new URL(id) : undefined;
  if (
    url?.protocol !== 'https:' ||
    url.href !== id ||
    url.pathname === '/' ||
    id.includes('#') ||
    url.username ||
    url.password
  ) {
    throw invalidMetadata('A client_id that is a URL must be a plain https URL with a path.');
  }
  return url;
}

/** A client ID metadata document, published at `id`. */
export function clientFromDocument(id: string, document: Metadata): Client {
  checkDocumentId(id);
  if (document.client_id !== id) throw invalidMetadata('Its client_id is not the URL that it is published at.');
  if (document.client_secret) throw invalidMetadata('A published document cannot hold a client_secret.');
  const name = readName(document);
  if (!name) throw invalidMetadata('It has no client_name.');
  checkUsesCodeFlow(document);

  const methods = [
    readText(document, 'token_endpoint_auth_method'),
    ...(readList(document, 'token_endpoint_auth_methods_supported') ?? []),
  ].filter(Boolean);
  const isPublic = methods.length === 0 || methods.includes('none');
  const keys = methods.includes('private_key_jwt') ? readKeys(document) : {};
  if (!isPublic && !keys.jwks && !keys.jwksUri) {
    throw invalidMetadata('It must allow the authentication method none, or private_key_jwt with jwks or jwks_uri.');
  }

  // One URI that we would never use must not lock the client out of its others.
  const redirectUris = readRedirectUris(document).filter((uri): uri is string => !redirectUriFault(uri));
  return { id, source: 'document', name, redirectUris, isPublic, ...keys };
}
