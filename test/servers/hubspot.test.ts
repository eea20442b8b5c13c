import { describe, expect, it } from 'vitest';
import { readyMade } from './ready-made.ts';

const OBJECTS = '/crm/objects/2026-03';
const deal = {
  id: '1',
  updatedAt: 't',
  archived: false,
  properties: { dealname: 'Big', amount: null, hs_object_id: '1', region: 'EU' },
};

describe('the HubSpot server', () => {
  it('searches records, and gives only the properties that were wanted and are set', async () => {
    const hubspot = await readyMade('hubspot', {
      [`POST ${OBJECTS}/deals/search`]: { total: 3, results: [deal], paging: { next: { after: '1' } } },
    });
    const input = {
      type: 'deals',
      text: 'Big',
      filters: [{ property: 'amount', operator: 'GT', value: 5 }],
      properties: ['region'],
    };
    expect(await hubspot.call('search_records', input)).toEqual({
      total: 3,
      records: [{ id: '1', updatedAt: 't', properties: { dealname: 'Big', region: 'EU' } }],
      nextCursor: '1',
    });
    expect(hubspot.requests[0].body).toMatchObject({
      query: 'Big',
      filterGroups: [{ filters: [{ propertyName: 'amount', operator: 'GT', value: '5' }] }],
    });
  });

  it('reads a record with each associated one once', async () => {
    const associations = {
      companies: {
        results: [
          { id: '7', type: 'deal_to_company' },
          { id: '7', type: 'deal_to_company_unlabeled' },
        ],
      },
    };
    const hubspot = await readyMade('hubspot', { [`GET ${OBJECTS}/deals/1`]: { ...deal, associations } });
    expect(await hubspot.call('get_record', { type: 'deals', id: '1' })).toEqual({
      id: '1',
      updatedAt: 't',
      properties: { dealname: 'Big' },
      associated: { companies: ['7'] },
    });
    expect(hubspot.requests[0].query.associations).toBe('contacts,companies');
  });

  it('lists pipelines with their stages in order', async () => {
    const stages = [
      { id: 'won', label: 'Won', displayOrder: 1 },
      { id: 'new', label: 'New', displayOrder: 0 },
    ];
    const hubspot = await readyMade('hubspot', {
      'GET /crm/pipelines/2026-03/deals': { results: [{ id: 'p', label: 'Sales', stages, archived: false }] },
    });
    expect((await hubspot.call('list_pipelines')).pipelines).toEqual([
      {
        id: 'p',
        label: 'Sales',
        stages: [
          { id: 'new', label: 'New' },
          { id: 'won', label: 'Won' },
        ],
      },
    ]);
  });

  it('creates a contact, and adds a note whose text stays text', async () => {
    const hubspot = await readyMade('hubspot', {
      [`POST ${OBJECTS}/contacts`]: { id: '5', properties: {} },
      [`POST ${OBJECTS}/notes`]: { id: '6' },
    });
    expect(await hubspot.call('create_contact', { email: 'ada@example.com', firstname: 'Ada' })).toEqual({ id: '5' });
    expect(await hubspot.call('add_note', { contact: '5', text: '<b>\nR&D' })).toEqual({ id: '6' });
    expect(hubspot.requests.map(({ body }) => body)).toMatchObject([
      { properties: { email: 'ada@example.com', firstname: 'Ada' } },
      {
        properties: { hs_note_body: '&#60;b&#62;<br>R&#38;D' },
        associations: [{ to: { id: '5' }, types: [{ associationTypeId: 202 }] }],
      },
    ]);
  });
});
