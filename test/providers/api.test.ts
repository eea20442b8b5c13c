import fc from 'fast-check';
import {
  ApiAuthError,
  ApiNetworkError,
  ApiRateLimitError,
  ApiRequestError,
  ApiResponseError,
} from 'mcp-drawbridge/providers';
import { describe, expect, test, vi } from 'vitest';
import { apiOn, NEW, OLD } from './acme-api.ts';
import { failureOf, inTurn } from './loopback.ts';

const ok = () => [200, { ok: 1 }];

describe('requests', () => {
  test('path and query values are encoded', async () => {
    const { api, requests } = await apiOn(ok);
    const query = {
      q: 'a b&c+é',
      tag: ['x', 'y'],
      no: undefined,
      none: null,
      off: false,
      created: { gt: 0 },
      at: new Date(0),
    };
    await api.get('/files/{id}/{+path}?fixed={id}', { params: { id: '../a?b#c', path: 'docs/read me.md' }, query });
    expect(requests[0].url.href).toBe(
      'https://api.acme.test/v1/files/..%2Fa%3Fb%23c/docs/read%20me.md?fixed=..%2Fa%3Fb%23c&q=a%20b%26c%2B%C3%A9' +
        '&tag=x&tag=y&off=false&created%5Bgt%5D=0&at=1970-01-01T00%3A00%3A00.000Z',
    );
  });

  test('any parameter is one segment, or is refused', async () => {
    const sent: string[] = [];
    const fetch = async (url: URL) => Response.json(sent.push(url.href));
    const { api } = await apiOn(ok, {}, { fetch });
    const pieces = fc.oneof(
      fc.constantFrom('.', '/', '\\', '%2e', '?', '#', '\t', ' ', '{id}', '$&'),
      fc.string({ unit: 'grapheme' }),
    );
    const property = fc.asyncProperty(fc.array(pieces, { maxLength: 4 }), async (parts) => {
      const id = parts.join('');
      if (['', '.', '..'].includes(id)) {
        expect(await failureOf(api.get('/files/{id}/x', { params: { id } }))).toBeInstanceOf(ApiRequestError);
        return;
      }
      await api.get('/files/{id}/x', { params: { id } });
      expect(decodeURIComponent(/^https:\/\/api\.acme\.test\/v1\/files\/([^/?#]+)\/x$/.exec(sent.at(-1))[1])).toBe(id);
    });
    await fc.assert(property, { seed: 4, numRuns: 300 });
  });

  test.each([
    '/a/../../admin',
    '/a/%2E%2e/b',
    '/a/.. ',
    '/a/.\t./b',
    '//other.test/x',
    '/\\other.test',
    '/files/{missing}',
    '/files/{+up}',
    'https://other.test/x',
    'https://api.acme.test.other.test/',
    'https://api.acme.test@other.test/',
    'https://api.acme.test:8443/',
    'http://api.acme.test/v1',
    'https://acme.test/token',
  ])('%j is refused before anything is sent', async (path) => {
    const { api, requests } = await apiOn(ok);
    expect(await failureOf(api.get(path, { params: { up: 'a/../../b' } }))).toBeInstanceOf(ApiRequestError);
    expect(requests).toEqual([]);
  });

  test("other spellings of a path work, and so do the provider's other hosts", async () => {
    const { api, requests } = await apiOn(ok, { apiHosts: ['*.cdn.test'], tokenScheme: '' });
    for (const path of ['me', '/a...b/.git', '/c#d', 'https://api.acme.test/v2/me', 'https://eu.cdn.test/f'])
      await api.get(path);
    expect(requests.map(({ url }) => url.pathname)).toEqual(['/v1/me', '/v1/a...b/.git', '/v1/c%23d', '/v2/me', '/f']);
    expect(requests[4].headers.authorization).toBe(OLD.accessToken);
  });

  test('a loopback API is refused unless it is allowed', async () => {
    const provider = { apiBaseUrl: 'http://127.0.0.1:1' };
    expect(await failureOf((await apiOn(ok, provider)).api.get('/me'))).toBeInstanceOf(ApiRequestError);
    expect(await (await apiOn(ok, provider, { allowLoopback: true })).api.get('/me')).toEqual({ ok: 1 });
  });

  test.each([
    ['an object', { a: [1] }, {}, 'application/json', '{"a":[1]}'],
    ['an array', [1], {}, 'application/json', '[1]'],
    ['a form', new URLSearchParams({ a: 'b c' }), {}, 'application/x-www-form-urlencoded', 'a=b+c'],
    [
      'an object as a form',
      { a: [{ b: 1 }] },
      { 'Content-Type': 'application/x-www-form-urlencoded' },
      'application/x-www-form-urlencoded',
      'a%5B0%5D%5Bb%5D=1',
    ],
    ['text', 'é', {}, 'text/plain; charset=utf-8', 'é'],
    ['bytes', Buffer.from('xabx').subarray(1, 3), {}, 'application/octet-stream', 'ab'],
    ['a blob', new Blob(['ab'], { type: 'image/png' }), {}, 'image/png', 'ab'],
    ['nothing', undefined, {}, undefined, ''],
  ])('%s is sent as a user would guess', async (_, body, headers, type, text) => {
    const { api, requests } = await apiOn(ok);
    await api.put('/x', body, { headers });
    expect([requests[0].headers['content-type'], requests[0].text]).toEqual([type, text]);
  });

  test('a file upload is sent whole again after a renewal', async () => {
    const { api, requests } = await apiOn(inTurn([401], [201]));
    const form = new FormData();
    form.set('file', new Blob(['contents']), 'a.txt');
    await api.post('/x', form);
    expect(requests[1].headers['content-type']).toMatch(/^multipart\/form-data; boundary=/);
    expect(requests[1].text).toContain('contents');
  });

  test('a header with a line break is refused, and the token cannot be replaced', async () => {
    const { api, requests } = await apiOn(ok);
    expect(await failureOf(api.get('/x', { headers: { a: 'b\r\nc: d' } }))).toBeInstanceOf(ApiRequestError);
    await api.get('/x', { headers: { Authorization: 'Basic x' } });
    expect(requests[0].headers.authorization).toBe(`Bearer ${OLD.accessToken}`);
  });
});

describe('replies', () => {
  const typed = (type: string) => ({ 'content-type': type });
  test.each([
    [[204], {}, undefined],
    [[200, '', typed('application/json')], {}, undefined],
    [[200, 'null', typed('application/vnd.acme+json')], {}, null],
    [[200, '{"a":1}', typed('text/plain')], {}, { a: 1 }],
    [[200, '{"a":1}', typed('application/json')], { responseType: 'text' }, '{"a":1}'],
    [[200, Buffer.from([0xe9]), typed('text/csv; charset=latin1')], {}, 'é'],
    [[200, Buffer.from([0xff, 0]), typed('image/png')], {}, new Uint8Array([0xff, 0])],
  ])('%j with %j is decoded', async (answer, options, body) => {
    expect(await (await apiOn(() => answer)).api.get('/x', options)).toEqual(body);
  });

  test('malformed JSON and oversized replies are errors that say so', async () => {
    const { api } = await apiOn(inTurn([200, '{"a', typed('application/json')], [200, Buffer.alloc(16 * 2 ** 20 + 1)]));
    expect((await failureOf(api.get('/x'))).message).toMatch(/malformed JSON/);
    expect((await failureOf(api.get('/x'))).message).toMatch(/larger than 16777216 bytes/);
  });

  test('an error has the status and body, without the tokens that the provider echoed', async () => {
    const echo = { message: `bad ${OLD.accessToken} ${encodeURIComponent(NEW.accessToken)}`, more: 'x'.repeat(5000) };
    const error = await failureOf((await apiOn(inTurn([401], [422, echo]))).api.post('/x', {}));
    expect(error).toBeInstanceOf(ApiResponseError);
    expect(error).toMatchObject({ status: 422, body: { message: 'bad [redacted] [redacted]' } });
    expect(error.message).toMatch(/^Acme answered 422\. Correct the request.*bad \[redacted\] \[redacted\].{0,1000}$/);
  });

  test('GraphQL gives data, and errors in a 200 are errors', async () => {
    const { api, requests } = await apiOn(
      inTurn([200, { data: { me: 1 } }], [200, { data: null, errors: [{ message: 'No such field' }] }]),
    );
    expect(await api.graphql('query ($a: ID) { me }', { a: 1 })).toEqual({ me: 1 });
    expect(requests[0].fields).toEqual({ query: 'query ($a: ID) { me }', variables: { a: 1 } });
    expect((await failureOf(api.graphql('{ you }'))).message).toMatch(/No such field/);
  });
});

describe('expiry', () => {
  test('a refused token is renewed once, and then the user must sign in', async () => {
    const { api, requests, renewals } = await apiOn(() => [401]);
    expect(await failureOf(api.get('/x'))).toBeInstanceOf(ApiAuthError);
    expect(requests.map(({ headers }) => headers.authorization)).toEqual([
      `Bearer ${OLD.accessToken}`,
      `Bearer ${NEW.accessToken}`,
    ]);
    expect(renewals).toEqual([OLD]);
  });

  test("the source's own errors pass through untouched", async () => {
    const { api, source, requests } = await apiOn(() => [401]);
    const error = new ApiNetworkError('from the source');
    source.renew = () => Promise.reject(error);
    expect(await failureOf(api.get('/x'))).toBe(error);
    expect(requests).toHaveLength(1);
  });
});

describe('retries', () => {
  test('a read outlasts a cut connection and a 503', async () => {
    const { api } = await apiOn(inTurn('cut', [503], [200, { ok: 1 }]));
    expect(await api.get('/x')).toEqual({ ok: 1 });
  });

  test.each([['cut'], [[502]], [[503, {}, { 'retry-after': '1' }]]])(
    'a write is not repeated after %j',
    async (answer) => {
      const { api, requests } = await apiOn(() => answer);
      for (const write of [
        () => api.post('/x', {}),
        () => api.patch('/x', {}),
        () => api.delete('/x'),
        () => api.graphql('mutation { a }'),
      ]) {
        expect((await failureOf(write())).message).toMatch(/may or may not have been made/);
      }
      expect(requests).toHaveLength(4);
    },
  );

  test('a throttled write is repeated, unless part of it ran', async () => {
    const partly = [200, { data: { first: 1, second: null }, errors: [{ code: 'SLOW' }] }];
    const isThrottled = ({ body }) => body?.errors?.[0].code === 'SLOW';
    const { api, requests } = await apiOn(inTurn([429], [201], partly), { isThrottled });
    await api.post('/x', {});
    expect(await failureOf(api.graphql('mutation { first second }'))).toBeInstanceOf(ApiResponseError);
    expect(requests).toHaveLength(3);
  });

  test.each([
    [{ 'retry-after': '4' }, 4000],
    [{ 'retry-after': 'Tue, 14 Nov 2023 22:13:25 GMT' }, 5000],
    [{ 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '1700000006' }, 6000],
    [{ 'ratelimit-reset': '7' }, 7000],
  ])('a wait of %j that would pass the deadline is reported instead', async (headers, retryAfterMs) => {
    const { api, waits } = await apiOn(() => [429, {}, headers], {}, { now: () => 1.7e12, deadline: 1.7e12 + 4900 });
    const error = await failureOf(api.get('/x'));
    expect(error).toBeInstanceOf(ApiRateLimitError);
    expect(error).toMatchObject({
      retryAfterMs,
      message: expect.stringContaining(`in ${retryAfterMs / 1000} seconds`),
    });
    expect(waits).toEqual([]);
  });

  test('a server that never answers is given up at the deadline', async () => {
    const { api } = await apiOn(() => 'hang', {}, { now: () => 0, deadline: 50 });
    expect(await failureOf(api.get('/x'))).toMatchObject({
      name: 'ApiNetworkError',
      message: expect.stringContaining('in time'),
    });
  });

  test('cancelling ends the request and sends no other', async () => {
    const controller = new AbortController();
    const { api, requests } = await apiOn(() => 'hang', {}, { signal: controller.signal });
    const failure = failureOf(api.get('/x'));
    await vi.waitFor(() => expect(requests).toHaveLength(1), 30_000);
    controller.abort();
    expect(await failure).toBeInstanceOf(ApiNetworkError);
    expect(await failureOf(api.get('/x'))).toBeInstanceOf(ApiNetworkError);
    expect(requests).toHaveLength(1);
  });
});

describe('redirects', () => {
  const to = (location: string, status = 302) => [status, undefined, { location }];

  test('the token follows a redirect on the API, and never one that has left it', async () => {
    const { api, requests, renewals } = await apiOn(
      inTurn(to('/v1/b'), to('https://cdn.test/f'), to('https://api.acme.test/v1/c'), [401]),
    );
    expect(await failureOf(api.get('/a', { headers: { 'x-key': 'k' } }))).toBeInstanceOf(ApiResponseError);
    expect(requests.map(({ headers }) => 'authorization' in headers || 'x-key' in headers)).toEqual([
      true,
      true,
      false,
      false,
    ]);
    expect(renewals).toEqual([]);
  });

  test("a write's body does not leave the provider, and nothing goes over plain http", async () => {
    const { api, requests } = await apiOn(inTurn(to('https://cdn.test/f', 307), to('http://cdn.test/f')));
    expect((await failureOf(api.post('/a', { secret: 1 }))).message).toMatch(/not safe to follow/);
    expect((await failureOf(api.get('/a'))).message).toMatch(/not safe to follow/);
    expect(requests).toHaveLength(2);
  });

  test('a write that was answered with See Other is not repeated when that page is throttled', async () => {
    const { api, requests } = await apiOn(inTurn(to('/v1/made', 303), [429]));
    expect((await failureOf(api.post('/a', {}))).message).toMatch(/check before repeating/);
    expect(requests.map(({ method }) => method)).toEqual(['POST', 'GET']);
  });

  test('a loop ends', async () => {
    expect((await failureOf((await apiOn(() => to('/v1/a'))).api.get('/a'))).message).toMatch(/more than 5 times/);
  });
});
