import { setTimeout as wait } from 'node:timers/promises';
import {
  type AttributeValue,
  BatchGetItemCommand,
  DeleteItemCommand,
  DynamoDBClient,
  type DynamoDBClientConfig,
  PutItemCommand,
  QueryCommand,
  ScanCommand,
  UpdateItemCommand,
} from '@aws-sdk/client-dynamodb';
import { marshall, unmarshall } from '@aws-sdk/util-dynamodb';
import { AWS_CLIENT_SETTINGS } from './aws-client.ts';
import { Expressions } from './dynamo-expressions.ts';
import { StoreUnavailableError } from './errors.ts';
import { type Key, type Page, type Paging, type Row, TABLE_SCHEMA, type Table } from './table.ts';

type Item = Record<string, AttributeValue>;

const BATCH_ATTEMPTS = 5;
// Sorts after every character that a sort key can hold.
const LAST_CHARACTER = '\u{10FFFF}';

const toKey = ({ pk, sk }: Key): Item => ({ pk: { S: pk }, sk: { S: sk } });

/** `config` is passed to the AWS SDK's DynamoDB client. */
export function dynamoTable(TableName: string, config: object = {}): Table {
  const client = new DynamoDBClient({ ...AWS_CLIENT_SETTINGS, ...(config as DynamoDBClientConfig) });
  return {
    async get(keys) {
      const rows: Row[] = [];
      let Keys = keys.map(toKey);
      for (let attempt = 0; Keys.length > 0; attempt++) {
        // A key that DynamoDB left unprocessed is not a missing row: that would sign the user out.
        if (attempt === BATCH_ATTEMPTS) throw new StoreUnavailableError('DynamoDB failed: keys left unprocessed');
        if (attempt > 0) await wait(10 * 2 ** attempt);
        const RequestItems = { [TableName]: { Keys, ConsistentRead: true } };
        const reply = await client.send(new BatchGetItemCommand({ RequestItems })).catch(unavailable);
        rows.push(...(reply.Responses?.[TableName] ?? []).map((item) => unmarshall(item) as Row));
        Keys = reply.UnprocessedKeys?.[TableName]?.Keys ?? [];
      }
      return keys.map((key) => rows.find((row) => row.pk === key.pk && row.sk === key.sk));
    },

    put(row, condition) {
      const expressions = new Expressions();
      const ConditionExpression = expressions.condition(condition);
      const Item = marshall(row, { removeUndefinedValues: true });
      const command = new PutItemCommand({ TableName, Item, ConditionExpression, ...expressions.placeholders });
      return ifConditionHolds(client.send(command)).then(Boolean);
    },

    async update(key, change, condition) {
      const expressions = new Expressions();
      const command = new UpdateItemCommand({
        TableName,
        Key: toKey(key),
        UpdateExpression: expressions.change(change),
        ConditionExpression: expressions.condition(condition),
        ReturnValues: 'ALL_NEW',
        ...expressions.placeholders,
      });
      const reply = await ifConditionHolds(client.send(command));
      return reply?.Attributes && (unmarshall(reply.Attributes) as Row);
    },

    delete(key, condition) {
      const expressions = new Expressions();
      const ConditionExpression = expressions.condition(condition);
      const input = { TableName, Key: toKey(key), ConditionExpression, ...expressions.placeholders };
      return ifConditionHolds(client.send(new DeleteItemCommand(input))).then(Boolean);
    },

    async query(pk, { prefix = '', after, ...paging } = {}) {
      const expressions = new Expressions();
      const from = after === undefined || after < prefix ? prefix : `${after}\0`;
      const to = prefix + LAST_CHARACTER;
      if (after !== undefined && after > prefix && !after.startsWith(prefix)) return { items: [] };
      const range = from && ` AND sk BETWEEN ${expressions.value(from)} AND ${expressions.value(to)}`;
      const command = new QueryCommand({
        TableName,
        ConsistentRead: true,
        KeyConditionExpression: `pk = ${expressions.value(pk)}${range}`,
        ...expressions.placeholders,
        ...pagingInput(paging),
      });
      return toPage(await client.send(command).catch(unavailable));
    },

    async due(shard, until, paging) {
      const command = new QueryCommand({
        TableName,
        IndexName: TABLE_SCHEMA.dueIndex.name,
        KeyConditionExpression: 'dueShard = :shard AND dueAt <= :until',
        ExpressionAttributeValues: marshall({ ':shard': shard, ':until': until }),
        ...pagingInput(paging),
      });
      return toPage(await client.send(command).catch(unavailable));
    },

    async scan(paging) {
      const command = new ScanCommand({ TableName, ConsistentRead: true, ...pagingInput(paging) });
      return toPage(await client.send(command).catch(unavailable));
    },
  };
}

function unavailable(failure: unknown): never {
  throw StoreUnavailableError.from('DynamoDB', failure);
}

function ifConditionHolds<T>(request: Promise<T>): Promise<T | undefined> {
  return request.catch((failure: Error) =>
    failure.name === 'ConditionalCheckFailedException' ? undefined : unavailable(failure),
  );
}

function pagingInput({ cursor, limit }: Paging = {}): { Limit?: number; ExclusiveStartKey?: Item } {
  return { Limit: limit, ExclusiveStartKey: cursor ? JSON.parse(cursor) : undefined };
}

function toPage<T>({ Items = [], LastEvaluatedKey }: { Items?: Item[]; LastEvaluatedKey?: Item }): Page<T> {
  return {
    items: Items.map((item) => unmarshall(item) as T),
    cursor: LastEvaluatedKey && JSON.stringify(LastEvaluatedKey),
  };
}
