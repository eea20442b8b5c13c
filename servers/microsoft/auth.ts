import { defineAuth } from 'mcp-drawbridge/auth';
import { microsoft } from 'mcp-drawbridge/providers';

// Mail.ReadWrite saves drafts and cannot send them.
export default defineAuth({ provider: microsoft({ scopes: ['Mail.ReadWrite', 'Calendars.Read', 'Files.Read'] }) });
