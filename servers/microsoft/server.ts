import { defineServer } from 'mcp-drawbridge';
import { listEvents } from './calendar.ts';
import { searchFiles } from './files.ts';
import { createDraft, readMail, searchMail } from './mail.ts';

export default defineServer({
  name: 'microsoft',
  version: '1.0.0',
  tools: [searchMail, readMail, createDraft, listEvents, searchFiles],
});
