import { defineServer } from 'mcp-drawbridge';
import { describeObject, query, search } from './queries.ts';
import { createRecord, getRecord, updateRecord } from './records.ts';

export default defineServer({
  name: 'salesforce',
  version: '1.0.0',
  tools: [search, query, describeObject, getRecord, createRecord, updateRecord],
});
