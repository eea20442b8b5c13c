import { defineAuth } from 'mcp-drawbridge/auth';
import { typeform } from 'mcp-drawbridge/providers';

export default defineAuth({ provider: typeform({ scopes: ['forms:read', 'responses:read'] }) });
