import {
  ApiRequestError,
  ApiResponseError,
  atlassian,
  clickup,
  companyDomain,
  createApi,
  figma,
  github,
  microsoft,
  salesforce,
  slack,
  stripe,
  typeform,
  zoho,
} from 'mcp-drawbridge/providers';
import { expect, test } from 'vitest';
import { cases } from './contract-cases.ts';
import { failureOf, loopback } from './loopback.ts';
import { atCallback, signedIn } from './signed-in.ts';
import * as business from './stand-ins/business.ts';
import * as platforms from './stand-ins/platforms.ts';

const ids = (items) => items.map(({ id }) => id).join('');
const OTHER_TENANT = '11111111-2222-3333-4444-555555555555';
const PERSONAL = '9188040d-6c67-4c5b-b112-36a304b66dad';

test.each([
  'https://other.test',
  'https://accounts.zoho.com.other.test',
  'http://accounts.zoho.eu',
  'https://accounts.zoho.eu:8443',
  'https://accounts.zoho.eu@other.test',
  'nonsense',
])("Zoho's secret is not sent to a callback's %s", async (host) => {
  const { client, callback, flow, server } = await atCallback(zoho(), business.zoho);
  callback.set('accounts-server', host);
  expect(await failureOf(client.exchange(callback, flow))).toMatchObject({ kind: 'rejected' });
  expect(server.requests).toEqual([]);
});

test("a Salesforce instance off Salesforce's hosts gets no token, at sign-in or later", async () => {
  const instance_url = 'https://my-salesforce.com';
  const behaviour = {
    ...business.salesforce,
    issue: (issue) => ({ ...business.salesforce.issue(issue), instance_url }),
  };
  const { client, callback, flow, server } = await atCallback(salesforce(), behaviour);
  expect(await failureOf(client.exchange(callback, flow))).toMatchObject({ kind: 'configuration' });
  const current = async () => ({ accessToken: 'token', issuedAt: 0, extra: { instance_url } });
  const api = createApi(salesforce(), { current, renew: current }, { fetch: server.fetch });
  expect(await failureOf(api.get('/query'))).toBeInstanceOf(ApiRequestError);
  expect(server.requests).toHaveLength(1);
});

test.each([
  [
    'salesforce',
    [400, { error: 'invalid_grant', error_description: 'token request is already being processed' }],
    'transient',
  ],
  [
    'salesforce',
    [400, { error: 'invalid_grant', error_description: 'ip restricted by app developer' }],
    'configuration',
  ],
  ['zoho', [400, { error: 'Access Denied' }], 'transient'],
  ['slack with rotation', [200, { ok: false, error: 'internal_error' }], 'transient'],
  ['slack with rotation', [200, { ok: false, error: 'token_revoked' }], 'dead_grant'],
  ['airtable', [409, {}], 'transient'],
  ['hubspot', [477, {}], 'transient'],
  ['hubspot', [400, { error: 'invalid_grant', status: 'BAD_REFRESH_TOKEN' }], 'dead_grant'],
  ['linear', [400, { error: 'invalid_request', error_description: 'Missing parameter' }], 'configuration'],
  ['microsoft', [400, { error: 'invalid_scope' }], 'configuration'],
])('%s answering a refresh with %j is %s', async (name, answer, kind) => {
  const { client, tokens, server } = await signedIn(cases[name].provider, cases[name].behaviour);
  server.state.tokenAnswer = answer;
  expect(await failureOf(client.refresh(tokens))).toMatchObject({ kind });
});

test.each([
  ['a guest', { tid: platforms.TENANT, idp: `https://sts.windows.net/${OTHER_TENANT}/` }],
  ['a personal account', { tid: PERSONAL }],
  ["another tenant's member", { tid: OTHER_TENANT }],
])('Microsoft proves no domain for %s', async (_, claims) => {
  const { identity } = await signedIn(microsoft(), platforms.microsoftWith(claims));
  expect(companyDomain('acme.com')(identity)).not.toBe(true);
});

test('a Microsoft user signs in without a domain when the directory cannot be read', async () => {
  const api = { ...platforms.microsoft.api, 'GET https://graph.microsoft.com/v1.0/organization': () => [403, {}] };
  expect((await signedIn(microsoft(), { ...platforms.microsoft, api })).identity.tenancies).toEqual([
    { id: platforms.TENANT },
  ]);
});

test.each([
  [platforms.TENANT, { tid: OTHER_TENANT }],
  ['organizations', { tid: PERSONAL }],
  ['common', { tid: 'not-a-guid' }],
  ['common', { tid: platforms.TENANT, iss: `https://login.microsoftonline.com/${OTHER_TENANT}/v2.0` }],
])('Microsoft tenant %s refuses an ID token with %j', async (tenant, claims) => {
  const { client, callback, flow } = await atCallback(microsoft({ tenant }), platforms.microsoftWith(claims, tenant));
  expect(await failureOf(client.exchange(callback, flow))).toMatchObject({ kind: 'rejected' });
});

test("Atlassian's default site has the product, and its other paging styles work", async () => {
  const jira = await signedIn(atlassian(), platforms.atlassian);
  expect(ids(await jira.api.paginate('/rest/api/3/project/search'))).toBe('abc');
  const confluence = await signedIn(atlassian({ product: 'confluence' }), platforms.atlassian);
  expect(ids(await confluence.api.paginate('/wiki/rest/api/search'))).toBe('abc');
});

test.each(['acme', 'ACME.atlassian.net', 'https://acme.atlassian.net/', 'cloud-1'])(
  'an Atlassian site is named as %s, and a call can choose another',
  async (site) => {
    const { api, tokens } = await signedIn(atlassian({ product: 'confluence', site }), platforms.atlassian);
    expect(tokens.extra.cloudId).toBe('cloud-1');
    expect(ids(await api.paginate('/wiki/rest/api/search', { params: { cloudId: 'cloud-w' } }))).toBe('abc');
  },
);

test('an Atlassian grant without the named site is refused', async () => {
  const { client, callback, flow } = await atCallback(atlassian({ site: 'other' }), platforms.atlassian);
  expect(await failureOf(client.exchange(callback, flow))).toMatchObject({
    kind: 'rejected',
    message: expect.stringContaining('site other'),
  });
});

test("Typeform's responses page by token", async () => {
  expect(ids(await (await signedIn(typeform(), business.typeform)).api.paginate('/forms/f/responses'))).toBe('abc');
});

test("GitHub's grant is removed even when the access token has expired", async () => {
  const { client, tokens, server } = await signedIn(github({ app: true }), platforms.githubApp);
  server.grant.access.clear();
  expect(await client.revoke({ ...tokens, expiresAt: 1 }, 'grant')).toBe('grant');
  expect(server.state.grantEnded).toBe(true);
});

test("Slack takes the user's token when a bot's comes too, and keeps the bot's nowhere", async () => {
  const issue = (issued) => ({
    ...platforms.slack.issue(issued),
    access_token: 'xoxb-1',
    token_type: 'bot',
    expires_in: 5,
  });
  const { tokens } = await signedIn(slack(), { ...platforms.slack, issue });
  expect(JSON.stringify(tokens)).not.toMatch(/xoxb|expiresAt/);
});

async function apiAnswering(provider, answer) {
  const { fetch, requests } = await loopback(() => answer);
  const current = async () => ({ accessToken: 'the-token', issuedAt: 0, extra: { cloudId: 'c' } });
  return { api: createApi(provider, { current, renew: current }, { fetch }), requests };
}

test.each([
  [slack, [200, { ok: false, error: 'missing_scope' }]],
  [clickup, [401, { err: 'Team not authorized', ECODE: 'OAUTH_023' }]],
  [figma, [403, { err: 'Invalid scope(s): files:read' }]],
  [zoho, [401, { code: 'OAUTH_SCOPE_MISMATCH' }]],
  [atlassian, [401, { message: 'Unauthorized; scope does not match' }]],
  [github, [403, { message: 'Must have admin rights' }, { 'x-ratelimit-remaining': '4999' }]],
])('a missing permission is neither expiry nor throttling (%#)', async (preset, answer) => {
  const { api, requests } = await apiAnswering(preset(), answer);
  expect(await failureOf(api.get('/x'))).toBeInstanceOf(ApiResponseError);
  expect(requests).toHaveLength(1);
});

test('Stripe is sent objects as nested forms', async () => {
  const { api, requests } = await apiAnswering(stripe(), [200, {}]);
  await api.post('/customers', { metadata: { a: 1 }, expand: ['x'] });
  expect(requests[0].fields).toEqual({ 'metadata[a]': '1', 'expand[0]': 'x' });
});
