import { describe, expect, it } from 'vitest';
import { readyMade } from './ready-made.ts';

const ID = '0123456789abcdef0123456789abcdef';
const value = (type, content) => ({ id: 'x', type, [type]: content });
const text = (...pieces) => pieces.map((plain_text) => ({ type: 'text', plain_text, annotations: {} }));
const page = {
  object: 'page',
  id: ID,
  url: 'u',
  last_edited_time: 't',
  properties: { Name: value('title', text('Road', 'map')) },
};

describe('the Notion server', () => {
  it('finds pages, and databases with their columns', async () => {
    const database = {
      object: 'data_source',
      id: 'd',
      title: text('Tasks'),
      last_edited_time: 't',
      properties: { Name: value('title', {}) },
    };
    const notion = await readyMade('notion', { 'POST /search': { results: [page, database] } });
    expect((await notion.call('search', { title: 'a' })).results).toEqual([
      { id: ID, kind: 'page', title: 'Roadmap', editedAt: 't', url: 'u' },
      { id: 'd', kind: 'database', title: 'Tasks', columns: [{ name: 'Name', type: 'title' }], editedAt: 't' },
    ]);
    expect(notion.requests[0].body).toEqual({ query: 'a', page_size: 20 });
  });

  it.each([
    ID,
    '01234567-89ab-cdef-0123-456789abcdef',
    `https://www.notion.so/acme/Cafe-decade-${ID}?pvs=4`,
    `https://www.notion.so/Q3-20260301-${ID}#${'f'.repeat(32)}`,
  ])('reads the page named by %s', async (name) => {
    const notion = await readyMade('notion', {
      'GET /pages/{id}': page,
      'GET /pages/{id}/markdown': { markdown: '# Hi', truncated: false },
    });
    expect(await notion.call('read_page', { page: name })).toEqual({
      url: 'u',
      properties: { Name: 'Roadmap' },
      markdown: '# Hi',
    });
    expect(notion.requests[0].params.id.replaceAll('-', '')).toBe(ID);
  });

  it('refuses what is not an id', async () => {
    expect(await (await readyMade('notion')).refusal('read_page', { page: '../users' })).toContain('Notion id');
  });

  it("gives a database's rows as plain values", async () => {
    const cells = [
      [value('rich_text', []), ''],
      [value('number', 0), 0],
      [value('checkbox', false), false],
      [value('select', null), null],
      [value('multi_select', [{ id: '1', name: 'A', color: 'red' }]), ['A']],
      [
        value('people', [
          { id: '1', type: 'person', name: 'Ada', person: {} },
          { object: 'user', id: '2' },
        ]),
        ['Ada', '2'],
      ],
      [value('date', { start: '2026-03-01', end: '2026-03-02' }), '2026-03-01 to 2026-03-02'],
      [value('formula', { type: 'string', string: 's' }), 's'],
      [value('rollup', { type: 'array', array: [value('title', text('T'))], function: 'show' }), ['T']],
      [value('relation', [{ id: 'r' }]), ['r']],
      [value('unique_id', { prefix: 'T', number: 4 }), 'T-4'],
      [value('button', {}), null],
    ];
    const column = (side) => Object.fromEntries(cells.map((cell, n) => [`c${n}`, cell[side]]));
    const notion = await readyMade('notion', {
      [`POST /data_sources/${ID}/query`]: { results: [{ ...page, properties: column(0) }], next_cursor: 'n' },
    });
    const filter = { property: 'Done', checkbox: { equals: true } };
    expect(await notion.call('query_database', { database: ID, filter, cursor: 'm' })).toEqual({
      rows: [{ id: ID, properties: column(1) }],
      nextCursor: 'n',
    });
    expect(notion.requests[0].body).toEqual({ filter, page_size: 20, start_cursor: 'm' });
  });

  it('creates a page from Markdown', async () => {
    const notion = await readyMade('notion', { 'POST /pages': page });
    expect(await notion.call('create_page', { parent: ID, title: 'T', markdown: '- a' })).toEqual({ id: ID, url: 'u' });
    expect(notion.requests[0].body).toEqual({
      parent: { page_id: ID },
      properties: { title: { title: [{ text: { content: 'T' } }] } },
      markdown: '- a',
    });
  });
});
