import { randomUUID } from 'node:crypto';
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { describe, expect, it } from 'vitest';
import { connectOfficial, OFFICIAL_CLIENTS } from '../support/official-clients.ts';
import {
  authorize,
  callTool,
  postForm,
  postJson,
  REDIRECT_URI,
  refresh,
  register,
  request,
  signIn,
} from '../support/sign-in.ts';
import { basic, failure, times, tokensOf, useRunner, whoami } from './world.ts';

const keys = await generateKeyPair('ES256');
const jwks = { keys: [await exportJWK(keys.publicKey)] };
const FIXED_SECRET = 'p+ss/w%rd: secret-value';

const world = useRunner((provider) => ({
  options: {
    clients: {
      fixed: [
        { id: 'portal', name: 'Portal', redirectUris: [REDIRECT_URI], secret: true },
        { id: 'agent', secret: true, machine: { scopes: ['write'] } },
        { id: 'signer', jwks, machine: true },
      ],
    },
  },
  env: {
    ACME_SERVICE_TOKEN: provider.tokenFor('service'),
    DRAWBRIDGE_CLIENT_SECRET_PORTAL: FIXED_SECRET,
    DRAWBRIDGE_CLIENT_SECRET_AGENT: 'agent-secret-value',
  },
}));

const token = (fields, headers = {}) => postForm(world, '/token', fields, headers);

async function assertion(id: string, claims = {}, key = keys.privateKey) {
  const usual = {
    iss: id,
    sub: id,
    aud: `${world.origin}/token`,
    jti: randomUUID(),
    exp: Math.floor(Date.now() / 1000) + 120,
  };
  return {
    client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
    client_assertion: await new SignJWT({ ...usual, ...claims }).setProtectedHeader({ alg: 'ES256' }).sign(key),
  };
}

describe('a code', () => {
  it('gives short tokens that no cache keeps', async () => {
    const { body, headers } = await token((await authorize(world)).fields);
    expect(body).toEqual({
      access_token: expect.stringMatching(/^dbat1_[\w-]{108}$/),
      refresh_token: expect.stringMatching(/^dbrt1_[\w-]{108}$/),
      token_type: 'Bearer',
      expires_in: 3600,
      scope: 'read',
    });
    expect(headers.get('cache-control')).toBe('no-store');
  });

  it('is redeemed once when twenty ask at once, and the winner stays signed in', async () => {
    const { fields } = await authorize(world);
    // The first is held at the store until the gateway has taken all twenty in.
    const sent = Promise.withResolvers<void>();
    const unhook = world.onAwsCall(async () => void (await sent.promise));
    const pending = times(20, () => token(fields));
    await times(20, () => request(world, '/.well-known/oauth-protected-resource'));
    sent.resolve();
    const replies = await pending.finally(unhook);
    const [winner, ...losers] = replies.toSorted((a, b) => a.status - b.status);
    expect(losers.map(failure)).toEqual(Array(19).fill('400 invalid_grant'));
    expect(await whoami(world, winner.body.access_token)).toBe('alice');
  });

  it('ends its grant when replayed, but not when a stranger replays it', async () => {
    const { fields } = await authorize(world);
    const { body } = await token(fields);
    const other = (await register(world)).client_id;
    for (const changes of [{ code_verifier: 'x'.repeat(43) }, { client_id: other }]) {
      expect(failure(await token({ ...fields, ...changes }))).toBe('400 invalid_grant');
    }
    expect(await whoami(world, body.access_token)).toBe('alice');
    expect(failure(await token(fields))).toBe('400 invalid_grant');
    expect(await whoami(world, body.access_token)).toBe(401);
  });

  it.each([
    [{ code_verifier: 'x'.repeat(43) }, '400 invalid_grant'],
    [{ code_verifier: undefined }, '400 invalid_request'],
    [{ redirect_uri: 'http://127.0.0.1:1/callback' }, '400 invalid_grant'],
    [{ resource: 'https://other.example/mcp' }, '400 invalid_target'],
    [{ client_id: 'lost' }, '401 invalid_client'],
    [{ client_id: undefined }, '401 invalid_client'],
    [{ code: undefined }, '400 invalid_request'],
    [{ grant_type: undefined }, '400 invalid_request'],
    [{ grant_type: 'urn:ietf:params:oauth:grant-type:device_code' }, '400 unsupported_grant_type'],
    [{ grant_type: 'constructor' }, '400 unsupported_grant_type'],
  ])('is refused with %j and still works afterwards', async (changes, expected) => {
    const { fields } = await authorize(world);
    expect(failure(await token({ ...fields, ...changes }))).toBe(expected);
    expect((await token(fields)).status).toBe(200);
  });

  it('is no access token and no refresh token', async () => {
    const { clientId, fields } = await authorize(world);
    expect(await whoami(world, fields.code.replace('dbac', 'dbat'))).toBe(401);
    expect(failure(await refresh(world, { clientId, refreshToken: fields.code.replace('dbac', 'dbrt') }))).toBe(
      '400 invalid_grant',
    );
  });
});

describe('the body', () => {
  it.each(['application/json', 'application/json, application/x-www-form-urlencoded'])(
    'may not be %s',
    async (type) => {
      const reply = await postJson(world, '/token', { grant_type: 'refresh_token' }, { 'content-type': type });
      expect(failure(reply)).toBe('400 invalid_request');
      expect(reply.body.error_description).toContain('application/x-www-form-urlencoded');
    },
  );

  it('may not repeat a parameter, and must be a POST', async () => {
    const body = new URLSearchParams('grant_type=refresh_token&refresh_token=a&refresh_token=b');
    expect(failure(await request(world, '/token', { method: 'POST', body }))).toBe('400 invalid_request');
    const { status, headers } = await request(world, '/token');
    expect([status, headers.get('allow')]).toEqual([405, 'POST']);
  });
});

describe('a client with a secret', () => {
  async function confidential(token_endpoint_auth_method = 'client_secret_basic') {
    const { client_id: id, client_secret: secret } = await register(world, { token_endpoint_auth_method });
    return { id, secret, fields: (await authorize(world, { clientId: id })).fields };
  }

  it('may send it in either place, whichever it registered', async () => {
    const first = await confidential('client_secret_post');
    expect((await token({ ...first.fields, client_id: undefined }, basic(first.id, first.secret))).status).toBe(200);
    const second = await confidential();
    expect((await token({ ...second.fields, client_secret: second.secret })).status).toBe(200);
  });

  it('is refused with it in both, wrong, malformed or missing', async () => {
    const { id, secret, fields } = await confidential();
    expect(failure(await token({ ...fields, client_secret: secret }, basic(id, secret)))).toBe('400 invalid_request');
    for (const headers of [
      basic(id, 'wrong'),
      basic(id, ''),
      { authorization: 'Basic !!' },
      { authorization: `Basic ${btoa('x')}` },
    ]) {
      const reply = await token(fields, headers);
      expect([failure(reply), reply.headers.get('www-authenticate')]).toEqual([
        '401 invalid_client',
        'Basic realm="clients"',
      ]);
    }
    expect(failure(await token(fields))).toBe('401 invalid_client');
  });

  it('needs it to refresh and to revoke', async () => {
    const { id, secret, fields } = await confidential();
    const held = tokensOf(await token(fields, basic(id, secret)), id);
    expect(failure(await refresh(world, held))).toBe('401 invalid_client');
    expect(failure(await refresh(world, held, { client_id: undefined }))).toBe('401 invalid_client');
    expect(failure(await postForm(world, '/revoke', { token: held.refreshToken }))).toBe('401 invalid_client');
    expect((await refresh(world, held, { client_secret: secret })).status).toBe(200);
  });

  it.each([FIXED_SECRET, encodeURIComponent(FIXED_SECRET)])(
    'may be fixed in defineAuth, with Basic encoded or not',
    async (secret) => {
      const { fields } = await authorize(world, { clientId: 'portal' });
      expect(failure(await token(fields, basic('portal', 'agent-secret-value')))).toBe('401 invalid_client');
      expect((await token(fields, basic('portal', secret))).status).toBe(200);
    },
  );

  it('has it in no template', () => {
    expect(JSON.stringify(world.deployment.resources)).not.toContain('secret-value');
  });
});

describe('a public client', () => {
  it('may send Basic with an empty password, or leave an old Bearer header on', async () => {
    const first = await authorize(world);
    expect((await token(first.fields, basic(first.clientId, ''))).status).toBe(200);
    expect((await token((await authorize(world)).fields, { authorization: 'Bearer old' })).status).toBe(200);
  });

  it('is not taken on an assertion that nothing can verify', async () => {
    const { clientId, fields } = await authorize(world);
    expect(failure(await token({ ...fields, ...(await assertion(clientId)) }))).toBe('401 invalid_client');
  });
});

describe('private_key_jwt', () => {
  const machine = { grant_type: 'client_credentials' };

  it('authenticates a registered client, which then cannot do without', async () => {
    const clientId = (await register(world, { token_endpoint_auth_method: 'private_key_jwt', jwks })).client_id;
    const { fields } = await authorize(world, { clientId });
    expect(failure(await token(fields))).toBe('401 invalid_client');
    expect(
      (await token({ ...fields, client_id: undefined, ...(await assertion(clientId, { aud: world.origin })) })).status,
    ).toBe(200);
  });

  it('takes an assertion once, however many bring it at once', async () => {
    const fields = { ...machine, ...(await assertion('signer')) };
    const statuses = (await times(5, () => token(fields))).map(({ status }) => status);
    expect(statuses.toSorted()).toEqual([200, 401, 401, 401, 401]);
  });

  it.each([
    { aud: 'https://other.example/token' },
    { iss: 'agent' },
    { exp: 1 },
    { exp: undefined },
    { exp: 4e9 },
    { jti: undefined },
  ])('refuses the claims %j', async (claims) =>
    expect(failure(await token({ ...machine, ...(await assertion('signer', claims)) }))).toBe('401 invalid_client'),
  );

  it('refuses another key, no signature and nonsense', async () => {
    const forged = await assertion('signer', {}, (await generateKeyPair('ES256')).privateKey);
    const unsigned = new UnsecuredJWT({ iss: 'signer', sub: 'signer', aud: world.origin, jti: '1' })
      .setExpirationTime('1m')
      .encode();
    for (const client_assertion of [forged.client_assertion, unsigned, 'a.b.c']) {
      expect(failure(await token({ ...machine, ...forged, client_id: 'signer', client_assertion }))).toBe(
        '401 invalid_client',
      );
    }
  });
});

describe('client_credentials', () => {
  const ask = (scope?: string) =>
    token({ grant_type: 'client_credentials', scope }, basic('agent', 'agent-secret-value'));

  it('acts with the service credential, and has no refresh token', async () => {
    const { body } = await ask();
    expect([body.scope, body.refresh_token]).toEqual(['write read', undefined]);
    expect(await whoami(world, body.access_token)).toBe('service');
    const granted = await callTool(world, body.access_token, 'granted');
    expect(JSON.parse(granted.body.result.content[0].text)).toMatchObject({ clientId: 'agent', machine: true });
  });

  it('stays under its ceiling', async () => {
    expect((await ask('read admin')).body.scope).toBe('read');
    expect(failure(await ask('admin'))).toBe('400 invalid_scope');
  });

  it('is for nobody else', async () => {
    const { client_id, client_secret } = await register(world, {
      token_endpoint_auth_method: 'client_secret_post',
      machineScopes: ['read'],
    });
    expect(failure(await token({ grant_type: 'client_credentials', client_id, client_secret }))).toBe(
      '400 unauthorized_client',
    );
    expect(failure(await token({ grant_type: 'client_credentials' }, basic('portal', FIXED_SECRET)))).toBe(
      '400 unauthorized_client',
    );
    expect(failure(await token({ grant_type: 'client_credentials', client_id: 'agent' }))).toBe('401 invalid_client');
  });
});

describe('a refresh', () => {
  it('sent ten times at once gives everyone tokens that keep working', async () => {
    const held = await signIn(world);
    const results = (await times(10, () => refresh(world, held))).map((reply) => tokensOf(reply, held.clientId));
    expect(new Set(results.map(({ refreshToken }) => refreshToken)).size).toBe(1);
    expect(results[0].refreshToken).not.toBe(held.refreshToken);
    for (const result of [held, ...results]) expect(await whoami(world, result.accessToken)).toBe('alice');
    expect((await refresh(world, results[9])).status).toBe(200);
  });

  it('that is generations late gets the current token', async () => {
    const first = await signIn(world);
    let latest = first;
    for (let step = 0; step < 4; step++) latest = tokensOf(await refresh(world, latest), first.clientId);
    expect((await refresh(world, first)).body.refresh_token).toBe(latest.refreshToken);
  });

  it('can narrow the scope for a while, and never widen it', async () => {
    const held = await signIn(world, { scope: 'write' });
    expect(failure(await refresh(world, held, { scope: 'admin' }))).toBe('400 invalid_scope');
    expect((await refresh(world, held, { scope: 'write admin offline_access' })).body.scope).toBe('write read');
    const narrow = await refresh(world, held, { scope: 'read' });
    expect((await callTool(world, narrow.body.access_token, 'change')).status).toBe(403);
    expect((await refresh(world, tokensOf(narrow, held.clientId))).body.scope).toBe('write read');
  });

  it('cannot retarget, or be made by another client or with a made-up token; and none of these ends the grant', async () => {
    const held = await signIn(world);
    expect(failure(await refresh(world, held, { resource: 'https://other.example/mcp' }))).toBe('400 invalid_target');
    expect(failure(await refresh(world, { ...held, clientId: (await register(world)).client_id }))).toBe(
      '400 invalid_grant',
    );
    const madeUp = `${held.refreshToken.slice(0, 46)}AAAAAA${'B'.repeat(62)}`;
    expect(failure(await refresh(world, { ...held, refreshToken: madeUp }))).toBe('400 invalid_grant');
    expect((await refresh(world, held, { client_id: undefined })).status).toBe(200);
  });

  it('is a 503, and spends nothing, while the store is down', async () => {
    const held = await signIn(world);
    const unhook = world.onAwsCall(({ action }) =>
      action.startsWith('dynamodb:') ? { status: 500, error: 'InternalServerError' } : undefined,
    );
    const [refused, call] = [await refresh(world, held), await whoami(world, held.accessToken)];
    unhook();
    expect([failure(refused), refused.headers.get('retry-after'), call]).toEqual([
      '503 temporarily_unavailable',
      '1',
      503,
    ]);
    expect((await refresh(world, held)).status).toBe(200);
  });
});

describe('grants', () => {
  it('coexist when a user signs in again with the same client', async () => {
    const first = await signIn(world);
    await signIn(world, { clientId: first.clientId });
    expect(await whoami(world, first.accessToken)).toBe('alice');
    expect((await refresh(world, first)).status).toBe(200);
  });

  it.each(['accessToken', 'refreshToken'])('end one at a time when their %s is revoked', async (kind) => {
    const [held, other] = [await signIn(world), await signIn(world)];
    const revoke = (client_id) =>
      postForm(world, '/revoke', { token: held[kind], client_id, token_type_hint: 'refresh_token' });
    expect((await revoke(other.clientId)).status).toBe(200);
    expect(await whoami(world, held.accessToken)).toBe('alice');
    expect((await revoke(held.clientId)).status).toBe(200);
    expect(await whoami(world, held.accessToken)).toBe(401);
    expect(failure(await refresh(world, held))).toBe('400 invalid_grant');
    expect((await revoke(held.clientId)).status).toBe(200);
    expect(await whoami(world, other.accessToken)).toBe('alice');
    expect(world.provider.requests.map(({ path }) => path)).not.toContain('/revoke');
  });

  it('never show the provider our tokens', async () => {
    await whoami(world, (await signIn(world)).accessToken);
    const seen = world.provider.requests.map(({ form, authorization }) => `${form} ${authorization}`);
    expect(seen.join('\n')).not.toMatch(/db(at|rt|ac)1_/);
  });
});

describe('scopes', () => {
  it('are implied at any depth', async () => {
    expect((await callTool(world, (await signIn(world, { scope: 'admin' })).accessToken, 'change')).status).toBe(200);
  });

  it('that are missing give a 403 naming all that is needed', async () => {
    const { status, headers } = await callTool(world, (await signIn(world)).accessToken, 'change');
    expect(status).toBe(403);
    expect(headers.get('www-authenticate')).toMatch(
      /^Bearer error="insufficient_scope", .*resource_metadata="[^"]+", scope="read write"$/,
    );
  });

  it.each(OFFICIAL_CLIENTS)('are stepped up to by %s', async (kind) => {
    const { client, saved, finishSignIn } = await connectOfficial(kind, world.mcpUrl);
    if (kind === 'sdk1') {
      // While it holds a refresh token, this client answers the 403 with a refresh, which can add no scope.
      await expect(client.callTool({ name: 'change', arguments: {} })).rejects.toThrow('403 after trying upscoping');
      await client.ping();
      saved.tokens.refresh_token = undefined;
    }
    await expect(client.callTool({ name: 'change', arguments: {} })).rejects.toThrow();
    expect(saved.signIns).toBe(2);
    await finishSignIn();
    expect((await client.callTool({ name: 'change', arguments: {} })).content).toEqual([
      { type: 'text', text: 'changed' },
    ]);
    await client.close();
  });
});
