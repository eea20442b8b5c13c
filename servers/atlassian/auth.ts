import { defineAuth } from 'mcp-drawbridge/auth';
import { atlassian } from 'mcp-drawbridge/providers';

export default defineAuth({
  provider: atlassian({ scopes: ['read:jira-work', 'write:jira-work', 'search:confluence', 'read:page:confluence'] }),
});
