import { describe, expect, it } from 'vitest';
import { readyMade } from './ready-made.ts';

const JIRA = '/ex/jira/c1/rest/api/3';
const WIKI = '/ex/confluence/c1/wiki';
const ACME = { id: 'c1', domain: 'acme.atlassian.net' };
const onSites = (api, tenancies = [ACME]) => readyMade('atlassian', api, { user: { subject: 'ada', tenancies } });

const node = (type, ...content) => ({ type, content });
const text = (value, marks) => ({ type: 'text', text: value, marks });
const paragraph = (value) => node('paragraph', text(value));
const issue = {
  id: '1',
  key: 'OPS-1',
  fields: {
    summary: 'Down',
    status: { name: 'Open', id: '1' },
    issuetype: { name: 'Bug' },
    assignee: null,
    updated: 't',
  },
};
const summary = {
  key: 'OPS-1',
  summary: 'Down',
  type: 'Bug',
  status: 'Open',
  updatedAt: 't',
  url: 'https://acme.atlassian.net/browse/OPS-1',
};

describe('the Atlassian server', () => {
  it("keeps the user's text inside JQL strings, and never searches without a bound", async () => {
    const atlassian = await onSites({ [`GET ${JIRA}/search/jql`]: { issues: [issue], isLast: true } });
    const input = { text: 'disk" OR [full\\', project: 'OPS" OR project = "HR', status: 'To\\Do', assignedToMe: true };
    expect(await atlassian.call('search_issues', input)).toEqual({ issues: [summary] });
    await atlassian.call('search_issues');
    expect(atlassian.requests.map(({ query }) => query.jql)).toEqual([
      'text ~ "disk or full" AND project = "OPS\\" OR project = \\"HR" AND status = "To\\\\Do" AND assignee = currentUser() ORDER BY updated DESC',
      'updated >= -30d ORDER BY updated DESC',
    ]);
  });

  it('asks which site when there are several, and takes it in any usual spelling', async () => {
    const atlassian = await onSites({ [`GET ${JIRA}/search/jql`]: { issues: [] } }, [
      { id: 'c2', domain: 'beta.atlassian.net' },
      ACME,
    ]);
    for (const site of [undefined, 'other.example.com']) {
      expect(await atlassian.refusal('search_issues', { site })).toBe(
        'Set "site" to one of: beta.atlassian.net, acme.atlassian.net',
      );
    }
    for (const site of ['Acme', 'acme.atlassian.net', 'https://acme.atlassian.net/jira', 'c1']) {
      expect(await atlassian.call('search_issues', { site })).toEqual({ issues: [] });
    }
  });

  it('reads an issue and its comments as text', async () => {
    const body = node(
      'doc',
      node(
        'paragraph',
        { type: 'mention', attrs: { text: '@Bob' } },
        text(' see '),
        text('this', [{ attrs: { href: 'https://a.example' } }]),
      ),
    );
    const atlassian = await onSites({
      [`GET ${JIRA}/issue/OPS-1`]: { ...issue, fields: { ...issue.fields, description: null } },
      [`GET ${JIRA}/issue/OPS-1/comment`]: {
        total: 30,
        comments: [{ author: { displayName: 'Ada' }, created: 't', body }],
      },
    });
    expect(await atlassian.call('get_issue', { key: 'OPS-1' })).toEqual({
      ...summary,
      description: '',
      commentCount: 30,
      comments: [{ author: 'Ada', createdAt: 't', text: '@Bob see [this](https://a.example)' }],
    });
  });

  it('creates an issue and comments on it, in valid documents', async () => {
    const atlassian = await onSites({
      [`POST ${JIRA}/issue`]: { key: 'OPS-1', self: 's' },
      [`POST ${JIRA}/issue/OPS-1/comment`]: { id: '9' },
    });
    const document = { ...node('doc', paragraph('a'), node('paragraph'), paragraph('b')), version: 1 };
    expect(await atlassian.call('create_issue', { project: 'ops', summary: 'Down', description: 'a\r\n\nb' })).toEqual({
      key: 'OPS-1',
      url: summary.url,
    });
    expect(await atlassian.call('add_comment', { key: 'OPS-1', text: 'a\n\nb' })).toEqual({
      url: `${summary.url}?focusedCommentId=9`,
    });
    expect(atlassian.requests.map(({ body }) => body)).toEqual([
      { fields: { project: { key: 'OPS' }, issuetype: { name: 'Task' }, summary: 'Down', description: document } },
      { body: document },
    ]);
  });

  it('searches Confluence', async () => {
    const match = {
      content: { id: '5', title: 'Plan' },
      excerpt: 'the @@@hl@@@plan@@@endhl@@@',
      lastModified: 't',
      url: '/spaces/ENG/pages/5',
    };
    const atlassian = await onSites({ [`GET ${WIKI}/rest/api/search`]: { results: [match] } });
    expect((await atlassian.call('search_pages', { text: '"plan"', space: 'E"NG' })).pages).toEqual([
      {
        id: '5',
        title: 'Plan',
        excerpt: 'the plan',
        modifiedAt: 't',
        url: 'https://acme.atlassian.net/wiki/spaces/ENG/pages/5',
      },
    ]);
    expect(atlassian.requests[0].query.cql).toBe('type = page AND text ~ "plan" AND space = "E\\"NG"');
  });

  it('reads a page with its headings, lists, tables and code', async () => {
    const list = node(
      'bulletList',
      node('listItem', paragraph('a'), node('bulletList', node('listItem', paragraph('b')))),
    );
    const table = node(
      'table',
      node('tableRow', node('tableHeader', paragraph('x')), node('tableCell', paragraph('y'))),
    );
    const value = JSON.stringify(
      node('doc', { ...node('heading', text('H')), attrs: { level: 2 } }, list, table, node('codeBlock', text('ls'))),
    );
    const atlassian = await onSites({
      [`GET ${WIKI}/api/v2/pages/5`]: { title: 'Plan', body: { atlas_doc_format: { value } }, _links: { webui: '/p' } },
    });
    expect(await atlassian.call('read_page', { id: '5' })).toEqual({
      title: 'Plan',
      url: 'https://acme.atlassian.net/wiki/p',
      text: '## H\n- a\n  - b\n| x | y \n```\nls\n```',
    });
  });
});
