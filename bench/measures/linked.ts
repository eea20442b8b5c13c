import assert from 'node:assert/strict';
import { MODERN_VERSION } from '../../lib/mcp/protocol/versions.ts';
import type { Tally } from '../host/aws-process.ts';
import { withInstance } from '../host/instance.ts';
import type { Lab } from '../host/lab.ts';
import { USER } from '../host/provider.ts';
import { connect, REVISIONS, textOf } from '../mcp-client.ts';
import { followLink } from '../sign-in.ts';
import { repeat } from '../statistics.ts';
import { share } from './calls.ts';
import { coldSender } from './sign-ins.ts';

const CALLS = 100;

const AUTH = `import { defineAuth } from 'mcp-drawbridge/auth';
import plain from './plain-auth.ts';
const { provider } = plain;
export default defineAuth({ provider, links: [{ ...provider, id: 'linked' }], accounts: 3 });`;

const SERVER = `import { defineServer, defineTool, tool } from 'mcp-drawbridge';
const own = defineTool({ name: 'own' }, (_, ctx) => tool.text(ctx.user.subject));
const linked = defineTool({ name: 'linked', uses: { linked: ['more'] } }, async (_, ctx) =>
  tool.text((await ctx.linked.linked.api.get('/me')).id),
);
export default defineServer({ name: 'bench', version: '1.0.0', tools: [own, linked] });`;

/** Our requests to AWS for each call of a server with a link and three accounts, by revision and tool. */
export async function measureLinked(lab: Lab, accessToken: string): Promise<Record<string, Tally>> {
  const code = lab.build('linked', { 'auth.ts': AUTH, 'server.ts': SERVER });

  return withInstance(code('mcp'), async (instance) => {
    const asked = await textOf(instance, { accessToken, revision: MODERN_VERSION }, 'linked');
    const send = coldSender((target) => code(target.startsWith('/oauth/') ? 'callback' : 'connections'));
    await followLink(send, String(/^http\S+/m.exec(asked)?.[0]));
    const perCall: Record<string, Tally> = {};
    for (const revision of REVISIONS) {
      const client = await connect(instance, accessToken, revision);
      for (const name of ['own', 'linked']) {
        const { value, tally } = await lab.counted(() => repeat(CALLS, () => textOf(instance, client, name)));
        assert.deepEqual(new Set(value), new Set([USER]));
        perCall[`${revision}, ${name}`] = share(tally, CALLS);
      }
    }
    return perCall;
  });
}
