import { defineServer, defineTool, tool } from 'mcp-drawbridge';
import { defineAuth } from 'mcp-drawbridge/auth';
import { acme } from '../support/acme.ts';

// Names only: no request of the simulation leaves the process.
export const ORIGIN = 'https://bridge.example';
export const PROVIDER_ORIGIN = 'https://acme.example';

export const auth = defineAuth({ provider: acme(PROVIDER_ORIGIN, { clientAuth: 'post' }), forgetAfterSeconds: 600 });

const whoami = defineTool(
  { name: 'whoami', description: 'Who this is, here and at Acme', annotations: { readOnlyHint: true } },
  async (_, ctx) => tool.text(`${ctx.user.subject} ${(await ctx.api.get<{ id: string }>('/me')).id}`),
);

export const server = defineServer({ name: 'simulated', version: '1.0.0', tools: [whoami] });
