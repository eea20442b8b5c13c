import { defineAuth } from 'mcp-drawbridge/auth';
import { google } from 'mcp-drawbridge/providers';

export default defineAuth({
  provider: google({
    scopes: [
      'https://www.googleapis.com/auth/drive.readonly',
      'https://www.googleapis.com/auth/calendar.events.readonly',
      'https://www.googleapis.com/auth/gmail.readonly',
      'https://www.googleapis.com/auth/gmail.compose',
    ],
  }),
});
