import { defineAuth } from 'mcp-drawbridge/auth';
import { salesforce } from 'mcp-drawbridge/providers';

// The user's profile and sharing rules decide which records and fields the tools reach.
export default defineAuth({ provider: salesforce({ scopes: ['api'] }) });
