export type RowAction = 'get' | 'query' | 'put' | 'update' | 'delete';

/** A kind of row: what its partition key holds before the `#`. */
export type RowKind = 'client' | 'login' | 'connection' | 'limit' | 'used';

/** What one function answers, and all that it may do. */
export interface FunctionSpec {
  /** Paths on the HTTP API. `{provider}` stands for the provider's id. */
  paths: string[];
  rows: Partial<Record<RowKind, RowAction[]>>;
  dueIndex?: true;
  key?: 'read';
  credentials?: 'read' | 'describe';
  sockets?: true;
}

const EVERY_ACTION: RowAction[] = ['get', 'query', 'put', 'update', 'delete'];
const BOTH_SECRETS = { key: 'read', credentials: 'read' } as const;

const specs = {
  authorize: { paths: ['/authorize'], rows: { client: ['get'], login: ['put'], limit: ['update'] }, ...BOTH_SECRETS },
  callback: {
    paths: ['/oauth/{provider}/callback'],
    rows: {
      client: ['update'],
      login: ['get', 'update'],
      connection: ['get', 'put', 'update', 'delete'],
      limit: ['update'],
    },
    ...BOTH_SECRETS,
  },
  token: {
    paths: ['/token', '/revoke'],
    rows: { client: ['get'], connection: EVERY_ACTION, used: ['put'], limit: ['update'] },
    ...BOTH_SECRETS,
  },
  register: { paths: ['/register'], rows: { client: ['put'], limit: ['update'] } },
  discovery: { paths: ['$default'], rows: {}, credentials: 'describe' },
  connections: {
    paths: ['/connections'],
    rows: { login: ['put'], connection: ['get', 'query', 'update', 'delete'], limit: ['update'] },
    ...BOTH_SECRETS,
  },
  mcp: {
    // API Gateway refuses a route that ends in a slash. The greedy route is what matches `/mcp/`.
    paths: ['/mcp', '/mcp/{proxy+}'],
    rows: { connection: EVERY_ACTION, limit: ['update'] },
    sockets: true,
    ...BOTH_SECRETS,
  },
  socket: {
    paths: ['/notifications'],
    rows: { connection: EVERY_ACTION, limit: ['update'] },
    sockets: true,
    key: 'read',
  },
  sweeper: { paths: [], rows: { connection: ['get', 'query', 'update', 'delete'] }, dueIndex: true, ...BOTH_SECRETS },
} satisfies Record<string, FunctionSpec>;

/** Also the function's folder under `functions/`. */
export type FunctionName = keyof typeof specs;

export const FUNCTION_SPECS: Record<FunctionName, FunctionSpec> = specs;
export const FUNCTION_NAMES = Object.keys(specs) as FunctionName[];

/** What a user's own function needs in order to publish notifications. */
export const PUBLISHER_SPEC: FunctionSpec = {
  paths: [],
  rows: { connection: EVERY_ACTION },
  sockets: true,
  key: 'read',
};

/** The key, in a function resource's `Metadata`, of its `FunctionName`. */
export const FUNCTION_METADATA_KEY = 'drawbridge:function';

export function byFunction<T>(make: (name: FunctionName) => T): Record<FunctionName, T> {
  return Object.fromEntries(FUNCTION_NAMES.map((name) => [name, make(name)])) as Record<FunctionName, T>;
}
