import assert from 'node:assert/strict';
import { GetSecretValueCommand, PutSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import type { FunctionName } from '../../infra/resources/function-specs.ts';
import { REGION } from '../../local/aws/account.ts';
import { type HttpReply, httpEvent } from '../host/gateway.ts';
import { type FunctionCode, type Instance, withInstance } from '../host/instance.ts';
import type { Lab } from '../host/lab.ts';
import { type Client, textOf } from '../mcp-client.ts';
import { followLink, type Send } from '../sign-in.ts';
import { type Cost, type Costs, paired, probe } from './probe.ts';

/** As many as a server may have, with as many accounts at each. */
const PROVIDERS = Array.from({ length: 8 }, (_, at) => `linked${at}`);

// Each trip to a linked provider brings back another person.
const AUTH = `import { defineAuth } from 'mcp-drawbridge/auth';
import plain from './plain-auth.ts';
const { provider } = plain;
const identity = async () => ({ subject: crypto.randomUUID() });
const links = ${JSON.stringify(PROVIDERS)}.map((id) => ({ ...provider, id, identity }));
export default defineAuth({ provider, links, accounts: 10 });`;

const SERVER = `import { defineServer, defineTool, tool } from 'mcp-drawbridge';
const ids = ${JSON.stringify(PROVIDERS)};
const all = defineTool({ name: 'all', uses: Object.fromEntries(ids.map((id) => [id, []])) }, (_, { linked }) =>
  tool.json(new Set(ids.map((id) => linked[id].user.subject)).size),
);
export default defineServer({ name: 'bench', version: '1.0.0', tools: [all] });`;

async function addCredentials({ awsUrl }: Lab): Promise<void> {
  const credentials = { accessKeyId: 'local', secretAccessKey: 'local' };
  const secrets = new SecretsManagerClient({ endpoint: awsUrl, region: REGION, credentials });
  const SecretId = 'credentials';
  const held = JSON.parse(String((await secrets.send(new GetSecretValueCommand({ SecretId }))).SecretString));
  for (const id of PROVIDERS) held.providers[id] = { clientId: held.clientId, clientSecret: held.clientSecret };
  await secrets.send(new PutSecretValueCommand({ SecretId, SecretString: JSON.stringify(held) }));
  secrets.destroy();
}

export async function withLinks(lab: Lab, client: Client, environment: Record<string, string>): Promise<Costs> {
  await addCredentials(lab);
  const functions = lab.build('links', { 'auth.ts': AUTH, 'server.ts': SERVER });
  const code = (name: FunctionName): FunctionCode => functions(name, environment);
  const linkedServices = async (mcp: Instance): Promise<{ addUrl: string; accounts: object[] }[]> =>
    JSON.parse(await textOf(mcp, client, 'list_connected_accounts')).services.slice(1);
  const urls = (await withInstance(code('mcp'), linkedServices)).map(({ addUrl }) => addUrl);

  const linking = (turns: [number, number]): Promise<Cost> =>
    withInstance(code('connections'), (pages) =>
      withInstance(code('callback'), (callback) => {
        const send: Send = async (sent) =>
          (await (sent.target.startsWith('/oauth/') ? callback : pages).invoke<HttpReply>(httpEvent(sent))).reply;
        return probe(lab, [pages, callback], turns, (turn) => followLink(send, urls[turn % urls.length] as string));
      }),
    );
  const calling = (work: (mcp: Instance) => Promise<void>): Promise<Cost> =>
    withInstance(code('mcp'), (mcp) => probe(lab, [mcp], [10, 30], () => work(mcp)));

  /** Adds one account at each provider, to make `count`. */
  const reach = async (count: number): Promise<Record<string, Cost>> => ({
    'link an account': await linking([2, PROVIDERS.length - 2]),
    'call with 8 providers': await calling(async (mcp) => assert.equal(await textOf(mcp, client, 'all'), '8')),
    list_connected_accounts: await calling(async (mcp) =>
      assert.equal((await linkedServices(mcp)).flatMap(({ accounts }) => accounts).length, count),
    ),
  });
  const few = await reach(8);
  await linking([0, 64]);
  return paired(few, await reach(80), '8 to 80 links');
}
