import type { Client } from '../../stores/clients.ts';
import { clientFromDocument } from '../clients/document.ts';
import { readKeys } from '../clients/metadata.ts';
import { redirectUriFault } from '../clients/redirect-uri.ts';
import { defaultScopes, type Scopes } from '../scopes.ts';
import type { Auth } from './auth.ts';
import { expect, expectKeys, expectList, expectOptional } from './expect.ts';
import type { ClientOptions, FixedClient } from './options.ts';

export function defineClients(given: ClientOptions = {}, scopes: Scopes): Pick<Auth, 'clients' | 'fixedClients'> {
  expectKeys(given, 'clients', [
    'registration',
    'documents',
    'pinned',
    'fixed',
    'allowedRedirectUris',
    'unguardedFetch',
  ]);
  const { registration = true, documents = true, pinned = [], fixed = [], allowedRedirectUris, unguardedFetch } = given;
  expectOptional(registration, 'clients.registration', 'boolean');
  expectOptional(documents, 'clients.documents', 'boolean');
  expectOptional(unguardedFetch, 'clients.unguardedFetch', 'function');
  expectRedirectUris(allowedRedirectUris ?? [], 'clients.allowedRedirectUris');
  expectList(fixed, 'clients.fixed');
  expectList(pinned, 'clients.pinned');
  const fixedClients = [...fixed.map((client) => fixedClient(client, scopes)), ...pinned.map(pinnedClient)];
  for (const { id } of fixedClients) {
    expect(fixedClients.filter((other) => other.id === id).length === 1, `the client "${id}"`, 'listed once');
  }
  return { fixedClients, clients: { registration, documents, allowedRedirectUris, unguardedFetch } };
}

function fixedClient(given: FixedClient, scopes: Scopes): Client {
  expectKeys(given, 'a fixed client', ['id', 'name', 'redirectUris', 'secret', 'jwks', 'jwksUri', 'machine']);
  const { id, name = id, redirectUris = [], secret = false, machine } = given;
  expect(typeof id === 'string' && /^[\x21-\x7e]{1,512}$/.test(id), 'a fixed client’s id', 'ASCII text without spaces');
  const client = `the client "${id}"`;
  expect(typeof secret === 'boolean', `secret of ${client}`, 'true or false; its value goes in the credentials secret');
  expectRedirectUris(redirectUris, `redirectUris of ${client}`);
  const keys = naming(client, () => readKeys({ jwks: given.jwks, jwks_uri: given.jwksUri }));
  const hasKeys = Boolean(keys.jwks ?? keys.jwksUri);
  expect(!(secret && hasKeys), client, 'given a secret or keys, not both');
  expect(machine || redirectUris.length > 0, client, 'given redirectUris, or marked machine');
  expect(!machine || secret || hasKeys, `${client}, as a machine,`, 'given secret: true, jwks or jwksUri');
  const machineScopes = machine === true ? defaultScopes(scopes) : machine?.scopes;
  if (machine) expectList(machineScopes, `machine.scopes of ${client}`);
  for (const scope of machineScopes ?? []) expect(scopes.has(scope), `"${scope}", given to ${client},`, 'in scopes');
  return { id, source: 'fixed', name, redirectUris, isPublic: !secret && !hasKeys, ...keys, machineScopes };
}

function pinnedClient(document: object, index: number): Client {
  const fields: Record<string, unknown> = { ...document };
  const client = naming(`clients.pinned[${index}]`, () => clientFromDocument(String(fields.client_id), fields));
  return { ...client, source: 'pinned' };
}

function expectRedirectUris(uris: string[], option: string): void {
  expectList(uris, option);
  for (const uri of uris) {
    const fault = redirectUriFault(uri);
    expect(!fault, option, `usable, but "${uri}" ${fault}`);
  }
}

function naming<T>(option: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new Error(`defineAuth: ${option}: ${(error as Error).message}`);
  }
}
