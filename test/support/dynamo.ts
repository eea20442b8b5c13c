import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { CreateTableCommand, DynamoDBClient, waitUntilTableExists } from '@aws-sdk/client-dynamodb';
import dynalite from 'dynalite';
import { dynamoTable } from '../../lib/stores/dynamo-table.ts';
import { TABLE_SCHEMA } from '../../lib/stores/table.ts';

export const configFor = (port: number) => ({
  endpoint: `http://127.0.0.1:${port}`,
  region: 'us-east-1',
  credentials: { accessKeyId: 'local', secretAccessKey: 'local' },
});

/** Makes an empty table of our schema on a DynamoDB server. */
export async function createTable(config: ReturnType<typeof configFor>) {
  const TableName = `test-${randomUUID()}`;
  const { dueIndex } = TABLE_SCHEMA;
  const keys = ({ partitionKey, sortKey }) => [
    { AttributeName: partitionKey, KeyType: 'HASH' as const },
    { AttributeName: sortKey, KeyType: 'RANGE' as const },
  ];
  const typed = (schema, AttributeType) => keys(schema).map(({ AttributeName }) => ({ AttributeName, AttributeType }));
  const client = new DynamoDBClient(config);
  await client.send(
    new CreateTableCommand({
      TableName,
      BillingMode: 'PAY_PER_REQUEST',
      KeySchema: keys(TABLE_SCHEMA),
      AttributeDefinitions: [...typed(TABLE_SCHEMA, 'S'), ...typed(dueIndex, 'N')],
      GlobalSecondaryIndexes: [
        { IndexName: dueIndex.name, KeySchema: keys(dueIndex), Projection: { ProjectionType: 'KEYS_ONLY' } },
      ],
    }),
  );
  await waitUntilTableExists({ client, maxWaitTime: 30, minDelay: 0.05, maxDelay: 0.2 }, { TableName });
  return { name: TableName, table: dynamoTable(TableName, config) };
}

/** A dynalite of its own, with one table. */
export async function startDynamo() {
  const server = dynalite({ createTableMs: 0 }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const config = configFor(server.address().port);
  const stop = () =>
    new Promise((resolve) => {
      server.close(resolve);
      server.closeAllConnections();
    });
  return { ...(await createTable(config)), config, stop };
}
