import { TABLE_SCHEMA } from '../../lib/stores/table.ts';
import { arn } from './account.ts';

/** One request to an AWS service, in IAM's terms. */
export interface AwsCall {
  /** The calling function, such as `mcp`. Absent for anyone else, such as an operator's command. */
  function?: string;
  /** Such as `dynamodb:UpdateItem` or `execute-api:ManageConnections`. */
  action: string;
  resource: string;
  /** The rows that a table call names. A query of the table names a `pk` alone. */
  keys: { pk: string; sk?: string }[];
  /** The request's JSON. For `@connections`: `{ method, connectionId, data }`. */
  input: Record<string, unknown>;
}

export type AwsFault =
  /** Answers with an empty success and does nothing, as when a push is lost. */
  | 'drop'
  /** Does the work and breaks the connection, so that the SDK sends the request again. */
  | 'lose-reply'
  | { status: number; error: string };

/** Sees each call before it is served. It may delay the call, and may name a fault. */
export type AwsHook = (call: AwsCall) => AwsFault | undefined | Promise<AwsFault | undefined>;

type Item = Record<string, { S?: string } | undefined>;

interface TableInput {
  TableName?: string;
  IndexName?: string;
  Key?: Item;
  Item?: Item;
  KeyConditionExpression?: string;
  ExpressionAttributeValues?: Item;
  RequestItems?: Record<string, { Keys: Item[] } | { PutRequest?: TableInput; DeleteRequest?: TableInput }[]>;
}

const { partitionKey, sortKey } = TABLE_SCHEMA;

export function describeTableCall(input: TableInput): Pick<AwsCall, 'resource' | 'keys'> {
  const [table = input.TableName, batch = []] = Object.entries(input.RequestItems ?? {})[0] ?? [];
  const batched = Array.isArray(batch)
    ? batch.map((one) => one.PutRequest?.Item ?? one.DeleteRequest?.Key)
    : batch.Keys;
  const placeholder = /= (:\w+)/.exec(input.KeyConditionExpression ?? '')?.[1] ?? '';
  const queried: Item = { [partitionKey]: input.ExpressionAttributeValues?.[placeholder] };
  return {
    resource: arn('dynamodb', `table/${table}${input.IndexName ? `/index/${input.IndexName}` : ''}`),
    keys: [input.Key, input.Item, queried, ...batched].flatMap((item) => {
      const pk = item?.[partitionKey]?.S;
      return pk === undefined ? [] : [{ pk, sk: item?.[sortKey]?.S }];
    }),
  };
}
