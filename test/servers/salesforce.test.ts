import { describe, expect, it } from 'vitest';
import { readyMade } from './ready-made.ts';

const id = '001D000000IqhSLIAZ';
const attributes = { type: 'Account', url: '/services/x' };
const inOrg = (api) =>
  readyMade('salesforce', api, { tokenFields: { instance_url: 'https://acme.my.salesforce.com' } });

describe('the Salesforce server', () => {
  it('keeps text inside the SOSL term, and refuses an object name that is more than a name', async () => {
    const salesforce = await inOrg({ 'GET /search': { searchRecords: [{ attributes, Id: id, Name: 'Acme' }] } });
    expect(await salesforce.call('search', { text: 'a-b\\} RETURNING User', objects: ['Account', 'Case'] })).toEqual({
      records: [{ object: 'Account', Id: id, Name: 'Acme' }],
    });
    expect(await salesforce.refusal('search', { text: 'ab', objects: ['User(Email)'] })).toContain('API name');
    expect(salesforce.requests.map(({ query }) => query.q)).toEqual([
      'FIND {a\\-b\\\\\\} RETURNING User} IN ALL FIELDS RETURNING Account(Id, Name), Case(Id, Subject) LIMIT 20',
    ]);
  });

  it('runs a query, and trims its records and those related to them', async () => {
    const record = { attributes, Amount: 0, Fax: null, Owner: { attributes, Name: 'Ada' } };
    const salesforce = await inOrg({ 'GET /query': { totalSize: 900, records: [record, record] } });
    const soql = "SELECT Amount FROM Opportunity WHERE Name LIKE '50% & +'";
    expect(await salesforce.call('query', { soql, limit: 1 })).toEqual({
      total: 900,
      records: [{ Amount: 0, Owner: { Name: 'Ada' } }],
    });
    expect(salesforce.requests[0].query).toEqual({ q: soql });
  });

  it("describes an object's fields", async () => {
    const field = {
      label: 'L',
      type: 't',
      nillable: false,
      defaultedOnCreate: false,
      referenceTo: [],
      picklistValues: [],
      byteLength: 1,
    };
    const picklistValues = [
      { value: 'Won', active: true },
      { value: 'Old', active: false },
    ];
    const fields = [
      { ...field, name: 'Stage', createable: true, picklistValues },
      { ...field, name: 'CreatedById', referenceTo: ['User'] },
    ];
    const salesforce = await inOrg({ 'GET /sobjects/Deal__c/describe': { fields, childRelationships: [{}] } });
    expect((await salesforce.call('describe_object', { object: 'Deal__c' })).fields).toEqual([
      { name: 'Stage', label: 'L', type: 't', required: true, choices: ['Won'] },
      { name: 'CreatedById', label: 'L', type: 't', readOnly: true, references: ['User'] },
    ]);
  });

  it('creates, updates and reads a record', async () => {
    const salesforce = await inOrg({
      'POST /sobjects/Account': { id, success: true, errors: [] },
      [`PATCH /sobjects/Account/${id}`]: undefined,
      [`GET /sobjects/Account/${id}`]: { attributes, Name: 'Acme', Fax: null },
    });
    const object = 'Account';
    expect(await salesforce.call('create_record', { object, fields: { Name: 'Acme' } })).toEqual({ id });
    expect(await salesforce.call('update_record', { object, id, fields: { Fax: null } })).toEqual({
      id,
      updated: ['Fax'],
    });
    expect(await salesforce.call('get_record', { object, id, fields: ['Name', 'Fax'] })).toEqual({
      record: { Name: 'Acme' },
    });
    expect(salesforce.requests).toMatchObject([
      { body: { Name: 'Acme' } },
      { body: { Fax: null } },
      { query: { fields: 'Name,Fax' } },
    ]);
  });
});
