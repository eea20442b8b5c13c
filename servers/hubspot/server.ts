import { defineServer } from 'mcp-drawbridge';
import { addNote, createContact } from './contacts.ts';
import { getRecord, listPipelines, searchRecords } from './records.ts';

export default defineServer({
  name: 'hubspot',
  version: '1.0.0',
  tools: [searchRecords, getRecord, listPipelines, createContact, addNote],
});
