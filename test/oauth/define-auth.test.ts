import { defineAuth } from 'mcp-drawbridge/auth';
import { github } from 'mcp-drawbridge/providers';
import { expect, it } from 'vitest';

const provider = github();
const fixed = (...clients) => ({ clients: { fixed: clients } });

it.each([
  [{ provider: github }, 'provider must be the result of a preset'],
  [{ authoriseUser: () => false }, '"authoriseUser" is not known in the options'],
  [{ scopes: ['repo'] }, "the provider's scopes go in its preset"],
  [{ scopes: { 'a b': 'x' } }, 'the scope name "a b"'],
  [{ scopes: { offline_access: 'x' } }, 'every client gets a refresh token'],
  [{ scopes: { a: { description: 'x', implies: ['b'] } } }, '"b", which a implies, must be in scopes'],
  [{ scopes: Object.fromEntries(Array.from({ length: 129 }, (_, index) => [`s${index}`, 'x'])) }, '128 at most'],
  [{ accessTokenSeconds: 0 }, 'accessTokenSeconds must be a whole number'],
  [{ refreshGraceSeconds: '5m' }, 'refreshGraceSeconds must be a whole number'],
  [{ branding: { color: 'red; } body { display: none' } }, 'branding.color'],
  [{ branding: { logoUrl: 'javascript:x' } }, 'branding.logoUrl'],
  [{ cors: { origins: ['https://*.example.com'] } }, 'cors.origins'],
  [{ rateLimits: { token: 0 } }, 'rateLimits.token'],
  [{ clients: [] }, 'clients must be an object'],
  [{ clients: { pinned: [{ client_id: 'https://a.example/c' }] } }, 'clients.pinned[0]: It has no client_name'],
  [fixed({ id: 'a' }), 'given redirectUris, or marked machine'],
  [fixed({ id: 'a', redirectUris: ['http://a.example/'] }), '"http://a.example/" uses http'],
  [fixed({ id: 'a', machine: true }), 'as a machine, must be given secret'],
  [fixed({ id: 'a', secret: true, machine: { scopes: ['x'] } }), '"x", given to the client "a", must be in scopes'],
  [fixed({ id: 'a', secret: true, machine: true }, { id: 'a', secret: true, machine: true }), 'listed once'],
])('names the mistake: case %#', (options, cause) => {
  expect(() => defineAuth({ provider, ...options })).toThrow(cause);
});

it('refuses a secret written into the source, without repeating it', () => {
  const define = () => defineAuth({ provider, ...fixed({ id: 'a', secret: 'hunter2', machine: true }) });
  expect(define).toThrow(/^(?!.*hunter2).*its value goes in the credentials secret/);
});

it('reads other spellings of a colour and an origin', () => {
  const auth = defineAuth({ provider, branding: { color: '#F80' }, cors: { origins: ['HTTPS://App.Example:443/'] } });
  expect([auth.branding.color, auth.corsOrigins]).toEqual(['#FF8800', ['https://app.example']]);
});
