import { defineAuth } from 'mcp-drawbridge/auth';
import { hubspot } from 'mcp-drawbridge/providers';

export default defineAuth({
  provider: hubspot({
    scopes: [
      'crm.objects.contacts.read',
      'crm.objects.contacts.write',
      'crm.objects.companies.read',
      'crm.objects.deals.read',
    ],
  }),
});
