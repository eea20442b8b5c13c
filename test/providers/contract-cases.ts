import * as presets from 'mcp-drawbridge/providers';
import * as business from './stand-ins/business.ts';
import * as platforms from './stand-ins/platforms.ts';
import type { Behaviour } from './stand-ins/stand-in.ts';
import * as tools from './stand-ins/tools.ts';

type Reach = 'tokens' | 'grant' | 'unsupported';

export interface Case {
  provider: presets.Provider;
  behaviour: Behaviour;
  identity: Partial<presets.Identity>;
  /** Of the access token, in seconds. */
  life?: number;
  /** A list that has the items a, b and c. */
  list: [path: string, options?: presets.PaginateOptions];
  /** The results of asking for `tokens` and for `grant`. */
  revokes: [Reach, Reach];
  /** Its throttling names no time. */
  guessesWait?: true;
}

const ada = { email: 'ada@acme.com', name: 'Ada L' };
const TOKENS: Case['revokes'] = ['tokens', 'tokens'];
const GRANT_ONLY: Case['revokes'] = ['unsupported', 'grant'];
const NEVER: Case['revokes'] = ['unsupported', 'unsupported'];

const slackScopes = ['channels:read', 'users:read'];
const slackUser = {
  ...ada,
  subject: 'U1',
  tenant: 'T1',
  tenancies: [{ id: 'T1', name: 'Acme', domain: 'acme.slack.com' }],
};
const slack = { provider: presets.slack({ scopes: slackScopes }), identity: slackUser, list: ['conversations.list'] };
const notion = {
  provider: presets.notion(),
  identity: { ...ada, subject: 'u-1', tenant: 'w-1', tenancies: [{ id: 'w-1', name: 'Acme' }] },
  list: ['/search', { body: { query: 'plan' } }],
  revokes: TOKENS,
};
const stripe = {
  identity: { subject: 'acct_1', email: ada.email, tenancies: [{ id: 'acct_1', name: 'Acme' }] },
  list: ['/customers'],
  guessesWait: true,
};
const issues = 'query ($after: String) { issues(after: $after) { nodes { id } pageInfo { hasNextPage endCursor } } }';

export const cases: Record<string, Case> = {
  google: {
    provider: presets.google({ scopes: ['https://www.googleapis.com/auth/drive.readonly'] }),
    behaviour: platforms.google,
    identity: {
      ...ada,
      subject: '108',
      emailVerified: true,
      avatar: 'https://p/a',
      tenancies: [{ domain: 'acme.com', ownsDomain: true }],
    },
    life: 3599,
    list: ['/drive/v3/files'],
    revokes: GRANT_ONLY,
    guessesWait: true,
  },
  github: {
    provider: presets.github({ scopes: ['repo'] }),
    behaviour: platforms.github,
    identity: { ...ada, subject: '583231', username: 'ada', emailVerified: true, tenancies: [] },
    list: ['/user/repos'],
    revokes: ['tokens', 'grant'],
  },
  'github app': {
    provider: presets.github({ app: true }),
    behaviour: platforms.githubApp,
    identity: {
      subject: '583231',
      email: 'public@else.com',
      emailVerified: false,
      tenancies: [{ id: '7', name: 'acme' }],
    },
    life: 28800,
    list: ['/user/repos'],
    revokes: ['tokens', 'grant'],
  },
  slack: { ...slack, behaviour: platforms.slack, revokes: GRANT_ONLY },
  'slack with rotation': { ...slack, behaviour: platforms.slackRotating, life: 43200, revokes: TOKENS },
  'slack bot': {
    ...slack,
    provider: presets.slack({ bot: true, scopes: slackScopes }),
    behaviour: platforms.slackBot,
    revokes: NEVER,
  },
  'slack sign-in': {
    ...slack,
    provider: presets.slack({ scopes: ['openid', 'profile', 'email'] }),
    behaviour: platforms.slackSignIn,
    revokes: GRANT_ONLY,
  },
  notion: { ...notion, behaviour: business.notion },
  'notion with a null refresh token': { ...notion, behaviour: business.notionWithoutRefresh },
  microsoft: {
    provider: presets.microsoft({ scopes: ['Mail.Read'] }),
    behaviour: platforms.microsoft,
    identity: {
      ...ada,
      subject: 'pairwise',
      tenant: platforms.TENANT,
      emailVerified: false,
      tenancies: [
        { domain: 'acme.onmicrosoft.com' },
        { id: platforms.TENANT, name: 'Acme', domain: 'Acme.com', ownsDomain: true },
      ],
    },
    life: 3599,
    list: ['/me/messages'],
    revokes: NEVER,
  },
  atlassian: {
    provider: presets.atlassian(),
    behaviour: platforms.atlassian,
    identity: {
      ...ada,
      subject: '5b10',
      username: 'ada',
      tenancies: [{ id: 'cloud-w' }, { id: 'cloud-1', name: 'acme', domain: 'acme.atlassian.net' }],
    },
    life: 3600,
    list: ['/rest/api/3/search/jql'],
    revokes: TOKENS,
  },
  linear: {
    provider: presets.linear({ scopes: ['write'] }),
    behaviour: business.linear,
    identity: { ...ada, subject: 'u-1', username: 'ada', tenancies: [{ id: 'o-1', name: 'Acme' }] },
    life: 86399,
    list: ['/graphql', { body: { query: issues } }],
    revokes: TOKENS,
  },
  salesforce: {
    provider: presets.salesforce(),
    behaviour: business.salesforce,
    identity: {
      ...ada,
      subject: 'https://login.salesforce.com/id/00D1/0051',
      emailVerified: true,
      tenancies: [{ id: '00D1', domain: 'acme.my.salesforce.com' }],
    },
    list: ['/query', { query: { q: 'SELECT Id FROM Lead' } }],
    revokes: TOKENS,
    guessesWait: true,
  },
  typeform: {
    provider: presets.typeform(),
    behaviour: business.typeform,
    identity: { subject: 'ada@acme.com', username: 'ada', tenancies: [] },
    life: 604800,
    list: ['/forms'],
    revokes: NEVER,
  },
  hubspot: {
    provider: presets.hubspot({ scopes: ['crm.objects.contacts.read'] }),
    behaviour: business.hubspot,
    identity: {
      subject: '293199',
      tenant: '62515',
      email: ada.email,
      tenancies: [{ id: '62515', domain: 'acme.com' }],
    },
    life: 1800,
    list: ['/crm/objects/2026-03/contacts'],
    revokes: TOKENS,
  },
  zoho: {
    provider: presets.zoho({ scopes: ['ZohoCRM.modules.READ'] }),
    behaviour: business.zoho,
    identity: { ...ada, subject: '2001' },
    life: 3600,
    list: ['/crm/v8/Leads'],
    revokes: TOKENS,
  },
  stripe: { ...stripe, provider: presets.stripe(), behaviour: business.stripe, revokes: GRANT_ONLY },
  'stripe apps': {
    ...stripe,
    provider: presets.stripe({ product: 'apps' }),
    behaviour: business.stripeApps,
    life: 3600,
    revokes: NEVER,
  },
  clickup: {
    provider: presets.clickup(),
    behaviour: tools.clickup,
    identity: { ...ada, subject: '183', tenancies: [{ id: '1', name: 'Acme' }, { id: '2' }] },
    list: ['/team/1/task'],
    revokes: NEVER,
  },
  todoist: {
    provider: presets.todoist({ scopes: ['data:read', 'task:add'] }),
    behaviour: tools.todoist,
    identity: { ...ada, subject: '2671', avatar: 'https://p/a' },
    life: 3600,
    list: ['/tasks'],
    revokes: TOKENS,
  },
  figma: {
    provider: presets.figma({ scopes: ['file_comments:read'] }),
    behaviour: tools.figma,
    identity: { ...ada, subject: '1152921504606846977' },
    life: 7776000,
    list: ['/v1/files/k/comments'],
    revokes: NEVER,
  },
  gitlab: {
    provider: presets.gitlab({ scopes: ['read_api'] }),
    behaviour: tools.gitlab,
    identity: { ...ada, subject: '1', username: 'ada', emailVerified: false },
    life: 7200,
    list: ['/projects'],
    revokes: TOKENS,
  },
  discord: {
    provider: presets.discord({ scopes: ['guilds'] }),
    behaviour: tools.discord,
    identity: { ...ada, subject: '803', emailVerified: true, avatar: 'https://cdn.discordapp.com/avatars/803/f00.png' },
    life: 604800,
    list: ['/users/@me/guilds'],
    revokes: GRANT_ONLY,
  },
  dropbox: {
    provider: presets.dropbox({ scopes: ['files.metadata.read'] }),
    behaviour: tools.dropbox,
    identity: { ...ada, subject: 'dbid:1', emailVerified: true },
    life: 14400,
    list: ['/files/list_folder', { body: { path: '' } }],
    revokes: TOKENS,
  },
  box: {
    provider: presets.box(),
    behaviour: tools.box,
    identity: { ...ada, subject: '114' },
    life: 3920,
    list: ['/folders/0/items'],
    revokes: TOKENS,
  },
  asana: {
    provider: presets.asana({ scopes: ['projects:read'] }),
    behaviour: tools.asana,
    identity: { ...ada, subject: '120', tenancies: [{ id: '9', name: 'Acme' }] },
    life: 3600,
    list: ['/projects'],
    revokes: TOKENS,
  },
  airtable: {
    provider: presets.airtable(),
    behaviour: tools.airtable,
    identity: { subject: 'usr1', email: ada.email },
    life: 3600,
    list: ['/meta/bases'],
    revokes: NEVER,
  },
  zoom: {
    provider: presets.zoom(),
    behaviour: tools.zoom,
    identity: { ...ada, subject: 'z1' },
    life: 3599,
    list: ['/users/me/meetings'],
    revokes: TOKENS,
  },
  spotify: {
    provider: presets.spotify({ scopes: ['user-library-read'] }),
    behaviour: tools.spotify,
    identity: { subject: 'ada', name: 'Ada L', avatar: 'https://p/a' },
    life: 3600,
    list: ['/me/albums'],
    revokes: NEVER,
  },
};
