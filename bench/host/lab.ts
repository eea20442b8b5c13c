import { randomBytes } from 'node:crypto';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setDefaultCACertificates } from 'node:tls';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import type { Environment } from '../../functions/environment.ts';
import { BUNDLE_FILE, bundleServer } from '../../infra/bundling/bundle-server.ts';
import { COMMONJS_STARTER } from '../../infra/bundling/starter.ts';
import { type FunctionName, MCP_ENVIRONMENT, MEMORY_MB, memoryMbOf } from '../../infra/resources/function-specs.ts';
import type { KeySecret } from '../../lib/crypto/keyring.ts';
import { OFFLINE_ENVIRONMENT } from '../../local/aws/account.ts';
import { installRuntimeClient } from '../../test/aws-runtime/install.ts';
import type { AwsAnswer, AwsOrder, Tally } from './aws-process.ts';
import { startChild } from './child.ts';
import type { FunctionCode } from './instance.ts';
import { answerAsProvider } from './provider.ts';
import { createCertificate, serveOverTls } from './tls.ts';

/** Nothing listens here: events go straight to the functions. */
export const ORIGIN = 'http://localhost:3000';

export type Functions = (name: FunctionName, environment?: Record<string, string>) => FunctionCode;

/** Both servers' bundles, and what they talk to. */
export interface Lab {
  ours: Functions;
  rival(environment?: Record<string, string>): FunctionCode;
  /** The rival with our tuning. */
  primedRival: FunctionCode;
  /** Another server of ours, from its files by name. An `auth.ts` of its own finds the benchmark's in `plain-auth.ts`. */
  build(name: string, files: Record<string, string | Buffer>): Functions;
  /** What `work` gives, and the requests to AWS that it took. */
  counted<T>(work: () => Promise<T>): Promise<{ value: T; tally: Tally }>;
  createTable(name: string): Promise<unknown>;
  /** Temporary. */
  folder: string;
  awsUrl: string;
  key: KeySecret;
}

const own = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** With esbuild's defaults for Node. */
function bundleRival(entry: string, outfile: string): string {
  const alias = { 'cloudflare:workers': own('../rival/workers-stub.ts') };
  buildSync({ entryPoints: [own(`../rival/${entry}`)], outfile, alias, bundle: true, platform: 'node', minify: true });
  return outfile;
}

export async function withLab<T>(use: (lab: Lab) => Promise<T>): Promise<T> {
  installRuntimeClient();
  const folder = mkdtempSync(join(tmpdir(), 'drawbridge-bench-'));
  const certificate = createCertificate(folder);
  setDefaultCACertificates([readFileSync(certificate)]);
  const aws = startChild([own('aws-process.ts'), folder], OFFLINE_ENVIRONMENT);
  const provider = await serveOverTls(folder, answerAsProvider);
  const environment = { BENCH_PROVIDER_URL: provider.url, NODE_EXTRA_CA_CERTS: certificate };
  try {
    return await use(await openLab(folder, (order) => aws.ask(order), environment));
  } finally {
    await Promise.all([aws.stop(), provider.close()]);
    rmSync(folder, { recursive: true, force: true });
  }
}

async function openLab(
  folder: string,
  aws: (order: AwsOrder) => Promise<AwsAnswer>,
  surroundings: Record<string, string>,
): Promise<Lab> {
  const key: KeySecret = { format: 1, current: 1, key1: randomBytes(32).toString('hex') };
  const app = { clientId: 'bench', clientSecret: 'bench-secret' };
  await aws({ table: 'ours', secrets: { key, credentials: { ...app, providers: { linked: app } } } });
  const { url: awsUrl } = await aws({ table: 'rival' });
  const shared = {
    ...OFFLINE_ENVIRONMENT,
    ...surroundings,
    AWS_ENDPOINT_URL: awsUrl,
    // Lambda has no ~/.aws, and this machine's could name another endpoint.
    AWS_CONFIG_FILE: join(folder, 'no-config'),
    AWS_SHARED_CREDENTIALS_FILE: join(folder, 'no-config'),
    AWS_LAMBDA_FUNCTION_NAME: 'bench',
  };
  const stack = {
    DRAWBRIDGE_DEPLOYMENT: 'bench',
    DRAWBRIDGE_ORIGIN: ORIGIN,
    // The provider is on loopback.
    DRAWBRIDGE_LOCAL: 'true',
    DRAWBRIDGE_TABLE: 'ours',
    DRAWBRIDGE_KEY_SECRET: 'key',
    DRAWBRIDGE_CREDENTIALS_SECRET: 'credentials',
    DRAWBRIDGE_SOCKET_URL: 'ws://localhost:3000/live',
    DRAWBRIDGE_SOCKET_CALLBACK_URL: `${awsUrl}/sockets/live`,
  } satisfies Environment;

  function functionsOf(server: string, outdir: string): Functions {
    const { bundles } = bundleServer({ folder: server, outdir });
    return (name, environment) => ({
      file: join(bundles[name], BUNDLE_FILE),
      memoryMb: memoryMbOf(name),
      environment: { ...shared, ...stack, ...(name === 'mcp' && MCP_ENVIRONMENT), ...environment },
    });
  }
  function rivalOf(entry: string, name: string): Lab['rival'] {
    const file = bundleRival(entry, join(folder, name, 'index.cjs'));
    return (environment) => ({
      file,
      memoryMb: MEMORY_MB,
      environment: { ...shared, RIVAL_ORIGIN: ORIGIN, RIVAL_TABLE: 'rival', ...environment },
    });
  }
  const primedRival = rivalOf('primed.ts', 'primed-rival')();
  writeFileSync(join(dirname(primedRival.file), 'index.mjs'), COMMONJS_STARTER);

  return {
    ours: functionsOf(own('../server'), join(folder, 'ours')),
    rival: rivalOf('index.ts', 'rival'),
    primedRival,
    build(name, files) {
      const auth = readFileSync(own('../server/auth.ts'));
      for (const [file, text] of Object.entries({ 'auth.ts': auth, 'plain-auth.ts': auth, ...files })) {
        mkdirSync(dirname(join(folder, name, file)), { recursive: true });
        writeFileSync(join(folder, name, file), text);
      }
      return functionsOf(join(folder, name), join(folder, `${name}-bundles`));
    },
    async counted(work) {
      await aws({});
      const value = await work();
      return { value, tally: (await aws({})).tally };
    },
    createTable: (table) => aws({ table }),
    folder,
    awsUrl,
    key,
  };
}
