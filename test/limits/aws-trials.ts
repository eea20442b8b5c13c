import { setTimeout as wait } from 'node:timers/promises';
import { storesOn } from 'mcp-drawbridge/bridge';
import { primed } from '../../functions/priming.ts';
import { HOUR, SECOND } from '../../lib/common/clock.ts';
import { serve } from '../support/provider.ts';
import { rpc } from '../support/sign-in.ts';
import { onBridge, type Setting, skipSleeps } from './trial.ts';

const CREDENTIALS = { accessKeyId: 'local', secretAccessKey: 'local' };

/** Gives `work` the settings of an AWS on loopback that has one answer, and says how often that was asked. */
async function whenAwsGives(answer: (input) => object, work: (config) => Promise<string>) {
  let asked = 0;
  const { url, stop } = await serve(async (request) => {
    asked++;
    return Response.json(await answer(await request.json()));
  });
  const outcome = await work({ endpoint: url, region: 'us-east-1', credentials: CREDENTIALS }).finally(stop);
  return `${outcome}, after ${asked} requests`;
}

const slowly = () => wait(30 * SECOND, {}, { ref: false });

const pingThrough = (answer: (input) => object) => (setting: Setting) =>
  whenAwsGives(answer, async (config) => {
    const { dynamoTable } = await import('../../lib/stores/dynamo-table.ts');
    const instance = setting.instance({ stores: storesOn(dynamoTable('table', config), setting.clock.now) });
    return String((await rpc(instance, setting.accessToken, 'ping')).status);
  });

export const AWS_TRIALS = onBridge([
  {
    name: 'AWS: DynamoDB takes 30 s to answer',
    run: pingThrough(slowly),
    answer: /^503, after 4 requests$/,
    isSlow: true,
    isIdle: true,
  },
  {
    name: 'AWS: DynamoDB leaves the keys unprocessed for ever',
    run: pingThrough(({ RequestItems }) => ({ UnprocessedKeys: RequestItems })),
    answer: /^503, after 5 requests$/,
  },
  {
    name: 'AWS: Secrets Manager takes 30 s to answer',
    run: () =>
      whenAwsGives(slowly, async ({ endpoint, region }) => {
        const { OFFLINE_ENVIRONMENT } = await import('../../local/aws/account.ts');
        const { secretsManager } = await import('../../lib/secrets/secrets-manager.ts');
        Object.assign(process.env, OFFLINE_ENVIRONMENT, { AWS_ENDPOINT_URL: endpoint, AWS_REGION: region });
        return secretsManager({ key: 'key', credentials: 'credentials' }).keyring().then(String, String);
      }),
    answer: /^StoreUnavailableError: Secrets Manager failed: ETIMEDOUT, after 4 requests$/,
    isSlow: true,
    isIdle: true,
  },
  {
    name: 'AWS: a read for priming that takes a second',
    async run() {
      process.env.AWS_LAMBDA_RUNTIME_API = 'unused';
      const reading = wait(SECOND, 'the read');
      const priming = primed({}, { reads: [() => reading] }).prime();
      return `first: ${await Promise.race([priming.then(() => 'initialization'), reading])}`;
    },
    answer: /^first: initialization$/,
    isSlow: true,
  },
  {
    name: 'restore: a table that takes 120 hours',
    run(setting) {
      skipSleeps(setting);
      const began = setting.clock.time;
      const hours = () => Math.floor((setting.clock.time - began) / HOUR);
      return whenAwsGives(
        () => ({ Table: { TableStatus: hours() < 120 ? 'CREATING' : 'ACTIVE' } }),
        async (config) => {
          const { tableAdmin } = await import('../../lib/stores/table-admin.ts');
          return `${await tableAdmin(config).whenReady('table', setting.clock).catch(String)}, at hour ${hours()}`;
        },
      );
    },
    answer: /^Error: DynamoDB has not finished it in 12 hours, at hour 12, after \d+ requests$/,
    isSlow: true,
  },
]);
