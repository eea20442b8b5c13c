import { defineAuth } from 'mcp-drawbridge/auth';
import { linear } from 'mcp-drawbridge/providers';

export default defineAuth({ provider: linear({ scopes: ['read', 'issues:create', 'comments:create'] }) });
