import { describe, expect, it } from 'vitest';
import { answering, issue, last, more, summary, team } from './linear-replies.ts';
import { readyMade } from './ready-made.ts';

describe('the Linear server', () => {
  it('lists teams', async () => {
    const teams = [
      { key: 'ENG', name: 'Engineering' },
      { key: 'OPS', name: 'Operations' },
    ];
    const linear = await answering({ teams: more(teams[0]) }, { teams: last(teams[1]) });
    expect(await linear.all('list_teams', 'teams', { limit: 1 })).toEqual(teams);
    expect(linear.requests[1].body.variables).toEqual({ first: 1, after: 'n' });
  });

  it('searches comments and archived issues with the text in a variable, and lists no duplicate as open', async () => {
    const found = { issues: last(issue) };
    const linear = await answering(found, found);
    const text = '") { nodes } mutation {';
    expect(await linear.call('search_issues', { text, team: 'eng', includeClosed: true })).toEqual({
      issues: [summary],
    });
    await linear.call('search_issues', { assignedToMe: true, text: '', team: undefined });
    const [search, list] = linear.requests.map(({ body }) => body);
    expect(search.query).not.toContain(text);
    expect(search.variables).toEqual({
      text,
      filter: { team: { key: { eqIgnoreCase: 'eng' } } },
      archived: true,
      first: 20,
    });
    expect(search.query).toMatch(/includeComments: true.*includeArchived: \$archived/);
    expect(list.variables.archived).toBe(false);
    expect(list.query).not.toContain('searchIssues');
    expect(list.variables.filter).toEqual({
      assignee: { isMe: { eq: true } },
      state: { type: { nin: ['completed', 'canceled', 'duplicate'] } },
    });
  });

  it('reads an issue with its comments', async () => {
    const comments = {
      nodes: [{ body: 'b', createdAt: 't', user: { name: 'Ada' } }],
      pageInfo: { hasNextPage: false },
    };
    const linear = await answering({
      issue: { ...issue, description: 'd', project: null, labels: last({ name: 'bug' }), comments },
    });
    expect(await linear.call('get_issue', { identifier: 'ENG-1' })).toEqual({
      ...summary,
      labels: ['bug'],
      description: 'd',
      comments: [{ author: 'Ada', createdAt: 't', body: 'b' }],
      hasMoreComments: false,
    });
  });

  it('reports GraphQL errors', async () => {
    const linear = await readyMade('linear', {
      'POST /graphql': { data: null, errors: [{ message: 'Entity not found' }] },
    });
    expect(await linear.refusal('get_issue', { identifier: 'X-1' })).toContain('Entity not found');
  });

  it('finds issues in a closed state when that state is named', async () => {
    const linear = await answering({ issues: last() });
    await linear.call('search_issues', {
      state: 'done',
      assignee: 'a@b.example',
      label: 'Bug',
      project: 'Launch',
      cycle: 'current',
    });
    expect(linear.requests[0].body.variables).toMatchObject({ archived: true });
    expect(linear.requests[0].body.variables.filter).toEqual({
      state: { name: { eqIgnoreCase: 'done' } },
      assignee: { email: { eqIgnoreCase: 'a@b.example' } },
      labels: { some: { name: { eqIgnoreCase: 'Bug' } } },
      project: { name: { eqIgnoreCase: 'Launch' } },
      cycle: { isActive: { eq: true } },
    });
  });

  it('reads on in the comments of an issue that is named by its URL', async () => {
    const withComments = (comments) => ({ issue: { ...issue, labels: last(), comments } });
    const linear = await answering(withComments(more({ id: '1' })), withComments(last({ id: '2' })));
    const identifier = 'https://linear.app/acme/issue/ENG-1/crash';
    expect(await linear.all('get_issue', 'comments', { identifier })).toEqual([{ id: '1' }, { id: '2' }]);
    expect(linear.requests[1].body.variables).toEqual({ identifier: 'ENG-1', after: 'n' });
  });

  const launch = { name: 'Launch', status: { name: 'Started' }, lead: null, progress: 0.256 };
  const shown = { name: 'Launch', status: 'Started', percentDone: 26 };

  it.each([
    ['list_projects', { name: 'la', team: 'ENG' }, [{ projects: last(launch) }], { projects: [shown] }],
    [
      'get_project',
      { project: 'Launch' },
      [{ projects: last({ id: 'P' }) }, { project: { ...launch, content: 'Why' } }],
      { ...shown, text: 'Why' },
    ],
    [
      'list_cycles',
      { team: 'ENG' },
      [team, { cycles: last({ number: 7, progress: 1 }) }],
      { cycles: [{ number: 7, percentDone: 100 }] },
    ],
    [
      'list_labels',
      { team: 'ENG' },
      [team, { issueLabels: last({ name: 'Bug', parent: { name: 'Kind' } }) }],
      { labels: [{ name: 'Bug', group: 'Kind' }] },
    ],
    ['list_users', { name: 'ad' }, [{ users: last({ name: 'Ada' }) }], { users: [{ name: 'Ada' }] }],
  ])('answers %s', async (tool, input, replies, result) => {
    expect(await (await answering(...replies)).call(tool, input)).toEqual(result);
  });
});
