import { CreateTableCommand, DynamoDBClient, ListTablesCommand, waitUntilTableExists } from '@aws-sdk/client-dynamodb';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { dynamoTable } from '../../lib/stores/dynamo-table.ts';
import { allItems, type Row } from '../../lib/stores/table.ts';
import { startAws } from '../deploy/aws.ts';
import { callTool, refresh, signIn } from '../support/sign-in.ts';
import { drawbridge, useStage } from './stage.ts';

const world = useStage();
let aws: Awaited<ReturnType<typeof startAws>>;
beforeAll(async () => {
  aws = await startAws(() => world.awsConfig.endpoint);
});
afterAll(() => aws?.stop());

const restore = (...flags: string[]) =>
  drawbridge(['restore', '--stage', 'prod', ...flags], { cwd: world.folder, env: aws.env });
const allRows = () => Array.fromAsync(allItems(world.table.scan));

async function tableOf(TableName: string, rows: Row[]) {
  const client = new DynamoDBClient(world.awsConfig);
  const KeySchema = [
    { AttributeName: 'pk', KeyType: 'HASH' },
    { AttributeName: 'sk', KeyType: 'RANGE' },
  ];
  const AttributeDefinitions = KeySchema.map(({ AttributeName }) => ({ AttributeName, AttributeType: 'S' }));
  await client.send(
    new CreateTableCommand({ TableName, KeySchema, AttributeDefinitions, BillingMode: 'PAY_PER_REQUEST' }),
  );
  await waitUntilTableExists({ client, minDelay: 0.1, maxDelay: 1, maxWaitTime: 60 }, { TableName });
  for (const row of rows) await dynamoTable(TableName, world.awsConfig).put(row);
  return {};
}

it('brings back a user who was lost, and leaves one who has moved on as they are', async () => {
  const ann = await signIn(world, { user: 'ann' });
  const annsRows = await allRows();
  const bob = await signIn(world, { user: 'bob' });
  const backup = await allRows();
  const bobNow = (await refresh(world, bob)).body;
  for (const row of annsRows) await world.table.delete(row);
  expect((await callTool(world, ann.accessToken, 'whoami')).status).toBe(401);
  const before = await allRows();
  aws.state.dynamo.RestoreTableToPointInTime = async ({ TargetTableName, RestoreDateTime }) => {
    expect(RestoreDateTime).toBe(Date.UTC(2026, 0, 2, 9, 30) / 1000);
    return tableOf(TargetTableName, backup);
  };

  const { status, stdout, stderr } = await restore('--at', '2026-01-02 10:30 +01:00', '--yes', '--json');

  expect([status, JSON.parse(stdout)], stderr).toEqual([0, { restored: 3, kept: 3, unreadable: 0 }]);
  expect(await allRows()).toEqual(expect.arrayContaining(before));
  expect((await callTool(world, ann.accessToken, 'whoami')).text).toContain('ann');
  expect((await refresh(world, ann)).status).toBe(200);
  expect((await refresh(world, { ...bob, refreshToken: bobNow.refresh_token })).status).toBe(200);
  const tables = async () => (await new DynamoDBClient(world.awsConfig).send(new ListTablesCommand())).TableNames;
  await expect.poll(tables, { timeout: 10_000 }).toEqual([world.deployment.build.names.table]);
});

it('stops waiting, and says why, when the credentials expire meanwhile', async () => {
  aws.state.dynamo.RestoreTableToPointInTime = async () => {
    aws.state.failures.DescribeTable = 'ExpiredTokenException';
    return {};
  };
  onTestFinished(() => aws.reset());

  const { status, stderr } = await restore('--at', '2026-01-02T10:30Z', '--yes');

  expect([status, stderr]).toEqual([1, expect.stringMatching(/stopped: ExpiredToken.*Run the command again/)]);
});

it('copies from a table that is named, but nothing that has expired, was for one use, or cannot be opened', async () => {
  await tableOf('saved', [
    { pk: 'client#lasting', sk: 'client', format: 1 },
    { pk: 'client#expired', sk: 'client', format: 1, expiresAt: 1 },
    { pk: 'ticket#spent', sk: 'ticket', format: 1 },
    { pk: 'connection#old', sk: 'session#1', format: 1 },
    { pk: 'connection#old', sk: 'connection', format: 1, sealed: '1.7.AAAA' },
  ]);

  const { stdout } = await restore('--from-table', 'saved', '--yes');

  expect(stdout).toMatch(/^Restored 1 row, .*\nLeft out 1 row whose key has been retired\.\n$/);
});

it.each([
  [[], /Give either --at/],
  [['--at', '2026-01-02 10:30'], /a time with its zone/],
  [['--at', '2999-01-01T00:00Z'], /in the future/],
  [['--at', '2026-01-02T10:30Z'], /revoked since.*Add --yes/s],
  [['--at', '2026-01-02 10:30 UTC', '--yes'], /has no backups/],
  [['--from-table', 'typo', '--yes'], /Copying from typo stopped.*ResourceNotFound/],
])('refuses %j', async (flags, message) => {
  aws.reset({ failures: { RestoreTableToPointInTime: 'PointInTimeRecoveryUnavailableException' } });

  expect(await restore(...flags)).toMatchObject({ status: 1, stdout: '', stderr: expect.stringMatching(message) });
});
