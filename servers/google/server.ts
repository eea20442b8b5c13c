import { defineServer } from 'mcp-drawbridge';
import { listEvents } from './calendar.ts';
import { readFile, searchFiles } from './drive.ts';
import { createDraft, readMail, searchMail } from './gmail.ts';

export default defineServer({
  name: 'google',
  version: '1.0.0',
  tools: [searchFiles, readFile, listEvents, searchMail, readMail, createDraft],
});
