import { onSites } from '../servers/atlassian-site.ts';
import { issue } from '../servers/linear-replies.ts';
import { readyMade } from '../servers/ready-made.ts';
import { DEMO_TRIALS } from './ready-made-demo-trials.ts';
import { GITHUB_TRIALS } from './ready-made-github-trials.ts';
import { GOOGLE_TRIALS } from './ready-made-google-trials.ts';
import { calling, lastPage, outcome, TOO_LARGE } from './ready-made-trial.ts';
import { list, onBridge, x } from './trial.ts';

/** As Linear would: as many of `count` as the query asks for, and `pageInfo` only if it is selected. */
function connection(query: string, name: string, count: number) {
  const asked = new RegExp(`${name}\\(first: (\\d+)[^)]*\\) \\{ nodes \\{(?:[^{}]|\\{[^{}]*\\})*\\}( pageInfo)?`);
  const [, first, isPaged] = asked.exec(query);
  return {
    nodes: list(Math.min(Number(first), count), (at) => ({ id: `${at}`, name: `n${at}` })),
    pageInfo: isPaged && { hasNextPage: count > Number(first), endCursor: first },
  };
}

const linearIssue = (labels: number, comments: number) =>
  calling('linear', 'get_issue', { identifier: 'ENG-1' }, () => ({
    'POST /graphql': ({ body: { query } }) => ({
      data: {
        issue: {
          ...issue,
          labels: connection(query, 'labels', labels),
          comments: connection(query, 'comments', comments),
        },
      },
    }),
  }));

const inOrg = (api: object) =>
  readyMade('salesforce', api, { tokenFields: { instance_url: 'https://acme.my.salesforce.com' } });

/** `most` is where Salesforce stops by itself. */
async function salesforceSearch(count: number, most = count) {
  const salesforce = await inOrg({
    'GET /search': ({ query: { q } }) => ({
      searchRecords: list(Math.min(count, most, Number(/LIMIT (\d+)$/.exec(q)?.[1] ?? count)), (Id) => ({
        attributes: { type: 'Account' },
        Id,
      })),
    }),
  });
  return lastPage(salesforce, 'search', 'records', { text: 'acme', limit: 100 });
}

const summarizing = (count: number, number: (at: number) => number) =>
  calling('typeform', 'summarize_responses', { form: 'f' }, () => ({
    'GET /forms/f': { fields: [{ id: 'q', title: 'Age?' }], _links: {} },
    'GET /forms/f/responses': ({ query }) => ({
      total_items: count,
      items: list(Math.min(count, Number(query.page_size)), (at) => ({
        token: `t${at}`,
        answers: [{ field: { id: 'q' }, type: 'number', number: number(at) }],
      })),
    }),
  }));

const TRIALS = onBridge([
  {
    name: 'Slack, a file of 160 MiB',
    run: calling('slack', 'read_file', { id: 'F1' }, () => ({
      'GET /files.info': { ok: true, file: { name: 'a.log', mimetype: 'text/plain', size: TOO_LARGE, permalink: 'u' } },
    })),
    answer: /^error: a\.log is not a document of up to 16 MiB\. The user can open it at u$/,
  },
  {
    name: 'Slack, a message that mentions 500 people',
    async run() {
      const text = list(500, (at) => `<@U${at}>`).join(' ');
      const slack = await readyMade('slack', {
        'GET /conversations.history': { ok: true, messages: [{ ts: '1.0', text }] },
        'GET /users.info': { ok: true, user: { name: 'Ada' } },
      });
      const { messages, ...rest } = await slack.call('read_messages', { channel: 'C1' });
      const [names, ids] = [/@Ada/g, /@U\d+/g].map((form) => messages[0].text.match(form).length);
      return `result: ${names} names, ${ids} ids, ${JSON.stringify(rest)}`;
    },
    answer: /^result: 50 names, 450 ids, .*Only 50 people are named.*get_user/,
  },
  {
    name: 'Notion, properties of 250 people and 250 relations',
    run: calling('notion', 'read_page', { page: 'a'.repeat(32) }, () => {
      const given = list(250, (id) => ({ id })).slice(0, 25);
      const properties = {
        Team: { type: 'people', people: given },
        Tasks: { type: 'relation', relation: given, has_more: true },
      };
      return { 'GET /pages/{id}': { properties }, 'GET /pages/{id}/markdown': { markdown: '' } };
    }),
    answer: /^result: .*"Team":"25 items","Tasks":"25 items"\},"cutProperties":\["Team","Tasks"\]/,
  },
  {
    name: 'Microsoft, a file of 160 MiB',
    run: calling('microsoft', 'read_file', { file: 'f' }, () => ({
      'GET /me/drive/items/f': { name: 'a.log', size: TOO_LARGE },
    })),
    answer: /^error: a\.log has 167772160 bytes, and the most that can be read is 16 MiB/,
  },
  {
    name: 'Microsoft, a chat of 250 members',
    run: calling('microsoft', 'list_chats', {}, () => ({
      'GET /me/chats': { value: [{ members: list(250, (at) => ({ displayName: `${at}` })).slice(0, 25) }] },
    })),
    answer: /^result: .*"members":"25 items","mayHaveMoreMembers":true/,
  },
  {
    name: 'Atlassian, an attachment of 160 MiB',
    async run() {
      const attachment = { filename: 'a.log', mimeType: 'text/plain', size: TOO_LARGE };
      return outcome(await onSites({ 'GET /{+site}/attachment/1': attachment }), 'read_attachment', { id: '1' });
    },
    answer: /^error: a\.log is not a document of up to 16 MiB/,
  },
  {
    name: 'Atlassian, a project of 10,000 issue types',
    async run() {
      const jira = await onSites({
        'GET /{+site}/issue/createmeta/OPS/issuetypes': ({ query }) => {
          const startAt = Number(query.startAt ?? 0);
          const issueTypes = list(50, (at) => ({ id: `${startAt + at}`, name: `n${startAt + at}` }));
          return { startAt, total: 10_000, issueTypes };
        },
      });
      return outcome(jira, 'list_fields', { project: 'OPS', type: 'n9999' });
    },
    answer: /^error: n9999 is not among the project's first 1000 types, and no more are read/,
  },
  {
    name: 'Linear, an issue with 500 comments',
    run: linearIssue(0, 500),
    answer: /^result: .*"comments":"50 items","hasMoreComments":true,"nextCursor":"50"/,
  },
  {
    name: 'Linear, an issue with 2,500 labels',
    run: linearIssue(2500, 0),
    answer: /^result: .*"labels":"250 items","hasMoreLabels":true/,
  },
  {
    name: 'Linear, a team with 2,500 states',
    run: calling('linear', 'update_issue', { identifier: 'ENG-1', state: 'n2499' }, () => ({
      'POST /graphql': ({ body: { query } }) => ({
        data: query.includes('states')
          ? { team: { states: connection(query, 'states', 2500) } }
          : { issue: { id: 'I', team: { id: 'T' } } },
      }),
    })),
    answer: /^error: "n2499" is not among the team's first 250 states, and no more are read/,
  },
  {
    name: 'Salesforce, a search with 20,000 matches',
    run: () => salesforceSearch(20_000),
    answer: /^result: 2000 in all, .*"incomplete":"Salesforce may have more matches/,
  },
  {
    name: 'Salesforce, 1,000 matches of one object, which it cuts at 100',
    run: () => salesforceSearch(1000, 100),
    answer: /^result: 100 in all, .*"incomplete":"Salesforce may have more matches/,
  },
  {
    name: 'Salesforce, a field with 500 choices',
    async run() {
      const picklistValues = list(500, (at) => ({ value: `${at}`, active: true }));
      const api = { 'GET /sobjects/Account/describe': { fields: [{ referenceTo: [], picklistValues }] } };
      return outcome(await inOrg(api), 'describe_object', { object: 'Account' });
    },
    answer: /^result: .*"choices":"50 items","moreChoices":true/,
  },
  {
    name: 'Typeform, a summary of 10,000 responses',
    run: summarizing(10_000, () => 1),
    answer: /^result: \{"total":10000,"summarized":1000,.*"answered":1000,.*"nextCursor":"t999"/,
  },
  {
    name: 'Typeform, 110 different numbers',
    run: summarizing(110, (at) => at),
    answer: /^result: .*"answered":110,"mean":54.5,"min":0,"max":109,"countsLeftOut":"More than 11 different/,
  },
  {
    name: 'HubSpot, a search with 100,000 matches',
    async run() {
      const hubspot = await readyMade('hubspot', {
        'POST /crm/objects/2026-03/deals/search': ({ body: { limit, after = 0 } }) => {
          const end = Number(after) + limit;
          if (end > 10_000) return Response.json({ message: 'Beyond the last result' }, { status: 400 });
          const results = list(limit, (id) => ({ id, properties: {} }));
          return { total: 100_000, results, paging: { next: { after: `${end}` } } };
        },
      });
      // 10,000 is no multiple of 99, so the last page must be a short one.
      return lastPage(hubspot, 'search_records', 'records', { type: 'deals', limit: 99 });
    },
    answer: /^result: 10000 in all, .*"incomplete":"HubSpot gives only the first 10000/,
  },
  {
    name: 'HubSpot, a property with 300 options',
    run: calling('hubspot', 'list_properties', { type: 'deals' }, () => ({
      'GET /crm/properties/2026-03/deals': { results: [{ name: 'a', options: list(300, (value) => ({ value })) }] },
    })),
    answer: /^result: .*"options":"30 items","moreOptions":true/,
  },
  {
    name: 'HubSpot, a listed note of 20,000 characters',
    run: calling('hubspot', 'list_activities', {}, () => ({
      'POST /crm/objects/2026-03/notes/search': { total: 1, results: [{ properties: { hs_note_body: x(20_000) } }] },
    })),
    answer: /^result: .*"text":"2000 characters","nextOffset":2000/,
  },
]);

export const READY_MADE_TRIALS = [...GOOGLE_TRIALS, ...GITHUB_TRIALS, ...TRIALS, ...DEMO_TRIALS].map((trial) => ({
  ...trial,
  name: `ready-made: ${trial.name}`,
}));
