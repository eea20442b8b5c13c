import { defineAuth } from 'mcp-drawbridge/auth';
import { acme } from '../support/acme.ts';

export { default as server } from '../soak/server/server.ts';

// Names only: no request of the simulation leaves the process.
export const ORIGIN = 'https://bridge.example';
export const PROVIDER_ORIGIN = 'https://acme.example';

export const auth = defineAuth({ provider: acme(PROVIDER_ORIGIN, { clientAuth: 'post' }), forgetAfterSeconds: 600 });
