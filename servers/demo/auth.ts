import { defineAuth } from 'mcp-drawbridge/auth';
import { oidc } from 'mcp-drawbridge/providers';

const issuer = process.env.DEMO_PROVIDER_URL;
if (!issuer) throw new Error('The demo runs only with "npm start", which starts its provider on this machine.');

export default defineAuth({
  provider: oidc({
    id: 'demo',
    name: 'Demo Notes',
    issuer,
    apiBaseUrl: `${issuer}/api`,
    scopes: ['profile', 'email', 'notes'],
  }),
});
