import { once } from 'node:events';
import { Readable } from 'node:stream';
import { setTimeout as wait } from 'node:timers/promises';
import dynalite from 'dynalite';
import { type AwsReply, awsError } from './reply.ts';

/** The properties that a table has in a template and in `CreateTable` alike. */
export interface TableDefinition {
  TableName: string;
  KeySchema: object[];
  AttributeDefinitions: object[];
  GlobalSecondaryIndexes?: { IndexName: string; KeySchema: object[]; Projection: object }[];
}

export interface Dynamo {
  send(operation: string, body: Buffer): Promise<AwsReply>;
  ensureTable(definition: TableDefinition): Promise<void>;
  close(): Promise<void>;
}

/** dynalite on a folder. It gets no port of its own, because it would answer any website that asked. */
export function openDynamo(path: string): Dynamo {
  const server = dynalite({ path, createTableMs: 0 });
  const unfinished = new Set<Promise<AwsReply>>();
  let closing = false;

  // dynalite throws out of the event loop if its database closes under a request.
  async function send(operation: string, body: Buffer): Promise<AwsReply> {
    if (closing) return awsError(503, 'ServiceUnavailable', 'The runner is stopping.');
    const reply = handOver(operation, body);
    unfinished.add(reply);
    return reply.finally(() => unfinished.delete(reply));
  }

  function handOver(operation: string, body: Buffer): Promise<AwsReply> {
    const request = Object.assign(Readable.from([body]), {
      method: 'POST',
      url: '/',
      headers: {
        'content-type': 'application/x-amz-json-1.0',
        'x-amz-target': `DynamoDB_20120810.${operation}`,
        'x-amz-date': 'unchecked',
        authorization: 'AWS4-HMAC-SHA256 Credential=local, SignedHeaders=host, Signature=unchecked',
      },
    });
    return new Promise((resolve) => {
      const headers: AwsReply['headers'] = {};
      const response = {
        statusCode: 200,
        setHeader: (name: string, value: string): unknown => Object.assign(headers, { [name]: value }),
        end: (text = ''): void => resolve({ status: response.statusCode, headers, body: text }),
      };
      server.emit('request', request, response);
    });
  }

  const call = (operation: string, input: object): Promise<AwsReply> =>
    send(operation, Buffer.from(JSON.stringify(input)));

  return {
    send,
    async ensureTable({ TableName, KeySchema, AttributeDefinitions, GlobalSecondaryIndexes }) {
      const input = { TableName, KeySchema, AttributeDefinitions, GlobalSecondaryIndexes };
      const reply = await call('CreateTable', { ...input, BillingMode: 'PAY_PER_REQUEST' });
      if (reply.body.includes('ResourceInUseException')) return;
      if (reply.status !== 200) throw new Error(`The table ${TableName} could not be created: ${reply.body}`);
      while ((await call('DescribeTable', { TableName })).body.includes('CREATING')) await wait(5);
    },
    async close() {
      closing = true;
      await Promise.all(unfinished);
      // dynalite closes its database only as part of closing a listening server.
      await once(server.listen(0, '127.0.0.1'), 'listening');
      await new Promise((done) => server.close(done));
    },
  };
}
