import { describe, expect, it } from 'vitest';
import { readyMade } from './ready-made.ts';

const answering = (...replies) => readyMade('linear', { 'POST /graphql': () => ({ data: replies.shift() }) });
const common = { identifier: 'ENG-1', title: 'Crash', updatedAt: 't', url: 'u' };
const issue = { ...common, priorityLabel: 'High', state: { name: 'Todo' }, assignee: null };
const summary = { ...common, priority: 'High', state: 'Todo' };

describe('the Linear server', () => {
  it('lists teams', async () => {
    const teams = [{ key: 'ENG', name: 'Engineering' }];
    expect(await (await answering({ teams: { nodes: teams } })).call('list_teams')).toEqual({ teams });
  });

  it('searches with the text in a variable, and lists without it', async () => {
    const found = { issues: { nodes: [issue] } };
    const linear = await answering(found, found);
    const text = '") { nodes } mutation {';
    expect(await linear.call('search_issues', { text, team: 'eng', includeClosed: true })).toEqual({
      issues: [summary],
    });
    await linear.call('search_issues', { assignedToMe: true, text: '', team: undefined });
    const [search, list] = linear.requests.map(({ body }) => body);
    expect(search.query).not.toContain(text);
    expect(search.variables).toEqual({ text, filter: { team: { key: { eqIgnoreCase: 'eng' } } }, limit: 20 });
    expect(list.query).not.toContain('searchIssues');
    expect(list.variables.filter).toEqual({
      assignee: { isMe: { eq: true } },
      state: { type: { nin: ['completed', 'canceled'] } },
    });
  });

  it('reads an issue with its comments', async () => {
    const comments = {
      nodes: [{ body: 'b', createdAt: 't', user: { name: 'Ada' } }],
      pageInfo: { hasNextPage: false },
    };
    const linear = await answering({
      issue: { ...issue, description: 'd', project: null, labels: { nodes: [{ name: 'bug' }] }, comments },
    });
    expect(await linear.call('get_issue', { identifier: 'ENG-1' })).toEqual({
      ...summary,
      labels: ['bug'],
      description: 'd',
      comments: [{ author: 'Ada', createdAt: 't', body: 'b' }],
      hasMoreComments: false,
    });
  });

  it("creates an issue by its team's key, and comments on it", async () => {
    const created = { identifier: 'ENG-2', url: 'u' };
    const linear = await answering(
      { teams: { nodes: [{ id: 'T' }] }, viewer: { id: 'V' } },
      { issueCreate: { issue: created } },
      { commentCreate: { comment: { url: 'c' } } },
    );
    expect(
      await linear.call('create_issue', { team: 'ENG', title: 'New', priority: 'urgent', assignToMe: true }),
    ).toEqual(created);
    expect(await linear.call('add_comment', { identifier: 'ENG-2', body: 'Hi' })).toEqual({ url: 'c' });
    expect(linear.requests.slice(1).map(({ body }) => body.variables.input)).toEqual([
      { teamId: 'T', title: 'New', priority: 1, assigneeId: 'V' },
      { issueId: 'ENG-2', body: 'Hi' },
    ]);
  });

  it('creates nothing in a team that does not exist', async () => {
    const linear = await answering({ teams: { nodes: [] }, viewer: { id: 'V' } });
    expect(await linear.refusal('create_issue', { team: 'NO', title: 'New' })).toContain('list_teams');
    expect(linear.requests).toHaveLength(1);
  });

  it('reports GraphQL errors', async () => {
    const linear = await readyMade('linear', {
      'POST /graphql': { data: null, errors: [{ message: 'Entity not found' }] },
    });
    expect(await linear.refusal('get_issue', { identifier: 'X-1' })).toContain('Entity not found');
  });
});
