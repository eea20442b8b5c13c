import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** The two files that a newcomer writes, for the stand-in provider at `url`. */
export function writeAuth(folder: string, url: string) {
  writeFileSync(
    join(folder, 'auth.ts'),
    `import { defineAuth } from 'mcp-drawbridge/auth';
import { oauth2 } from 'mcp-drawbridge/providers';

export default defineAuth({
  provider: oauth2({
    id: 'acme',
    authorizeUrl: '${url}/authorize',
    tokenUrl: '${url}/token',
    revokeUrl: '${url}/revoke',
    apiBaseUrl: '${url}/api',
    identity: async ({ api }) => ({ subject: (await api.get<{ id: string }>('/me')).id }),
  }),
});
`,
  );
}

export function writeServer(folder: string) {
  writeFileSync(
    join(folder, 'server.ts'),
    `import { defineServer, defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';

const greet = defineTool(
  { name: 'greet', description: 'Greets the user', schema: z.object({ word: z.string() }) },
  async ({ word }, ctx) => tool.text(\`\${word}, \${(await ctx.api.get<{ id: string }>('/me')).id}\`),
);

export default defineServer({ name: 'acme', version: '1.0.0', tools: [greet] });
`,
  );
}
