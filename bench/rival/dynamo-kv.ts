import {
  type AttributeValue,
  DeleteItemCommand,
  DynamoDBClient,
  GetItemCommand,
  PutItemCommand,
  QueryCommand,
} from '@aws-sdk/client-dynamodb';

type Item = Record<string, AttributeValue>;

/** The part of Workers KV that the OAuth library uses. */
export interface Kv {
  get(key: string, options?: { type?: string }): Promise<unknown>;
  put(
    key: string,
    value: string,
    options?: { expirationTtl?: number; expiration?: number; metadata?: object },
  ): Promise<void>;
  delete(key: string): Promise<void>;
  list(options: { prefix: string; limit?: number; cursor?: string }): Promise<object>;
}

/** `grant:alice:1` is kept under `grant:alice`, so that listing a user's keys is a query. */
const partitionOf = (key: string): AttributeValue => ({ S: key.split(':', 2).join(':') });
const keyOf = (key: string): Item => ({ pk: partitionOf(key), sk: { S: key } });
const now = (): number => Math.floor(Date.now() / 1000);
const isLive = (item: Item): boolean => !item.ttl || Number(item.ttl.N) > now();

export function dynamoKv(TableName: string): Kv {
  const client = new DynamoDBClient();
  return {
    async get(key, options) {
      const { Item } = await client.send(new GetItemCommand({ TableName, Key: keyOf(key), ConsistentRead: true }));
      const value = Item && isLive(Item) ? Item.value?.S : undefined;
      if (value === undefined) return null;
      return options?.type === 'json' ? JSON.parse(value) : value;
    },
    async put(key, value, { expirationTtl, expiration = expirationTtl && now() + expirationTtl, metadata } = {}) {
      const Item: Item = { ...keyOf(key), value: { S: value } };
      if (expiration) Item.ttl = { N: String(expiration) };
      if (metadata) Item.metadata = { S: JSON.stringify(metadata) };
      await client.send(new PutItemCommand({ TableName, Item }));
    },
    async delete(key) {
      await client.send(new DeleteItemCommand({ TableName, Key: keyOf(key) }));
    },
    async list({ prefix, limit, cursor }) {
      const { Items = [], LastEvaluatedKey } = await client.send(
        new QueryCommand({
          TableName,
          ConsistentRead: true,
          KeyConditionExpression: 'pk = :pk AND begins_with(sk, :prefix)',
          ExpressionAttributeValues: { ':pk': partitionOf(prefix), ':prefix': { S: prefix } },
          Limit: limit,
          ExclusiveStartKey: cursor ? keyOf(cursor) : undefined,
        }),
      );
      return {
        keys: Items.filter(isLive).map(({ sk, metadata }) => ({
          name: sk?.S,
          metadata: JSON.parse(metadata?.S ?? 'null'),
        })),
        list_complete: !LastEvaluatedKey,
        cursor: LastEvaluatedKey?.sk?.S,
      };
    },
  };
}
