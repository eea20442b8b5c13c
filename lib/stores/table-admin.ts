import {
  DeleteTableCommand,
  DescribeTableCommand,
  type DescribeTableOutput,
  DynamoDBClient,
  RestoreTableToPointInTimeCommand,
} from '@aws-sdk/client-dynamodb';
import { type Clock, HOUR, SECOND } from '../common/clock.ts';

/** What an operator's commands do to whole tables. No function may. */
export interface TableAdmin {
  exists(name: string): Promise<boolean>;
  /** Begins to make `target` as `source` was at `time`, unless that has been begun. */
  restore(source: string, target: string, time: number): Promise<void>;
  whenReady(name: string, clock: Clock): Promise<void>;
  delete(name: string): Promise<unknown>;
}

const WAIT_HOURS = 12;
const PAUSE = 5 * SECOND;

/** `config` is passed to the AWS SDK's DynamoDB client. */
export function tableAdmin(config: object): TableAdmin {
  const client = new DynamoDBClient(config);
  const describe = (TableName: string): Promise<DescribeTableOutput | undefined> =>
    client.send(new DescribeTableCommand({ TableName })).catch((failure: Error) => {
      if (failure.name === 'ResourceNotFoundException') return undefined;
      throw failure;
    });
  return {
    exists: (name) => describe(name).then(Boolean),

    async restore(SourceTableName, TargetTableName, time) {
      const { Table } = await client.send(new DescribeTableCommand({ TableName: SourceTableName }));
      const KMSMasterKeyId = Table?.SSEDescription?.KMSMasterKeyArn;
      const command = new RestoreTableToPointInTimeCommand({
        SourceTableName,
        TargetTableName,
        RestoreDateTime: new Date(time),
        GlobalSecondaryIndexOverride: [],
        SSESpecificationOverride: KMSMasterKeyId ? { Enabled: true, SSEType: 'KMS', KMSMasterKeyId } : undefined,
      });
      await client.send(command).catch(({ name, message }: Error) => {
        if (/^Table(AlreadyExists|InUse)/.test(name)) return;
        if (!name.startsWith('PointInTimeRecoveryUnavailable')) throw new Error(`DynamoDB cannot restore: ${message}`);
        throw new Error(`${SourceTableName} has no backups: only a production stage keeps them.`);
      });
    },

    // The SDK's waiter takes every error for "not yet", so it would sit out credentials that have expired.
    async whenReady(name, clock) {
      const deadline = clock.now() + WAIT_HOURS * HOUR;
      while ((await describe(name))?.Table?.TableStatus !== 'ACTIVE') {
        if (clock.now() >= deadline) throw new Error(`DynamoDB has not finished it in ${WAIT_HOURS} hours`);
        await clock.sleep(PAUSE);
      }
    },

    delete: (TableName) => client.send(new DeleteTableCommand({ TableName })),
  };
}
