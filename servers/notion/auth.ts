import { defineAuth } from 'mcp-drawbridge/auth';
import { notion } from 'mcp-drawbridge/providers';

// Notion has no scopes. The user picks the pages to share when they sign in.
export default defineAuth({ provider: notion() });
