import { describe, expect, it } from 'vitest';
import { readyMade } from './ready-made.ts';

const colours = {
  id: 'q1',
  title: 'Colour?',
  type: 'multiple_choice',
  validations: { required: true },
  properties: { choices: [{ id: 'c', label: 'Red' }] },
};
const group = {
  id: 'g',
  title: 'You',
  type: 'group',
  properties: { fields: [{ id: 'q2', title: 'Age?', type: 'number' }] },
};
const form = {
  id: 'f',
  title: 'Poll',
  last_updated_at: 't',
  theme: {},
  _links: { display: 'u' },
  fields: [{ id: 's', type: 'statement' }, colours, group],
};
const answer = (id, type, value) => ({ field: { id }, type, [type]: value });

describe('the Typeform server', () => {
  it('lists forms', async () => {
    const typeform = await readyMade('typeform', { 'GET /forms': { total_items: 1, items: [form] } });
    expect(await typeform.call('list_forms', { title: 'Po' })).toEqual({
      total: 1,
      forms: [{ id: 'f', title: 'Poll', updatedAt: 't', url: 'u' }],
    });
    expect(typeform.requests[0].query.search).toBe('Po');
  });

  it("gives a form's questions, those in groups too", async () => {
    const typeform = await readyMade('typeform', { 'GET /forms/f': form });
    expect((await typeform.call('get_form', { form: 'f' })).questions).toEqual([
      { title: 'Colour?', type: 'multiple_choice', required: true, choices: ['Red'] },
      { title: 'Age?', type: 'number', required: false },
    ]);
  });

  it('puts each answer beside its question, and pages', async () => {
    const answers = [
      answer('q1', 'choice', { label: 'Red' }),
      answer('q1', 'choices', { labels: ['Red'], other: 'Teal' }),
      answer('q2', 'number', 0),
      answer('old', 'boolean', false),
    ];
    const items = [
      { token: 'a', submitted_at: 't', metadata: {}, answers },
      { token: 'b', submitted_at: 's', answers: null },
    ];
    const typeform = await readyMade('typeform', {
      'GET /forms/f': form,
      'GET /forms/f/responses': { total_items: 5, items },
    });
    const pairs = [
      ['Colour?', 'Red'],
      ['Colour?', ['Red', 'Teal']],
      ['Age?', 0],
      ['Deleted question old', false],
    ];
    expect(
      await typeform.call('list_responses', { form: 'f', since: '2026-03-01T01:00:00+01:00', limit: 2, cursor: 'z' }),
    ).toEqual({
      total: 5,
      responses: [
        { submittedAt: 't', answers: pairs.map(([question, answer]) => ({ question, answer })) },
        { submittedAt: 's', answers: [] },
      ],
      nextCursor: 'b',
    });
    expect(typeform.requests.find(({ path }) => path.endsWith('responses')).query).toMatchObject({
      since: '2026-03-01T00:00:00',
      before: 'z',
    });
  });
});
