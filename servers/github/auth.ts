import { defineAuth } from 'mcp-drawbridge/auth';
import { github } from 'mcp-drawbridge/providers';

// No narrower scope reads private repositories. For public ones alone, ask for `public_repo`.
export default defineAuth({ provider: github({ scopes: ['repo'] }) });
