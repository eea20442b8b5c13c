import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Architecture, type CfnFunction, Code, Function as LambdaFunction, Runtime } from 'aws-cdk-lib/aws-lambda';
import type { ILogGroup } from 'aws-cdk-lib/aws-logs';
import { Duration } from 'aws-cdk-lib/core';
import { Construct } from 'constructs';
import { BUNDLE_FILE, type BundledServer } from './bundling/bundle-server.ts';
import type { ServerFacts } from './bundling/inspect.ts';
import { checkEnvironmentSize } from './check-props.ts';
import { byFunction, FUNCTION_METADATA_KEY, FUNCTION_SPECS, type FunctionName } from './function-specs.ts';
import { type GrantTargets, statementsFor } from './grants.ts';
import { placeInNetwork } from './network.ts';
import type { DrawbridgeProps } from './props.ts';

export type Functions = Record<FunctionName, LambdaFunction>;

export interface FunctionsOptions extends Pick<DrawbridgeProps, 'tools' | 'network'> {
  server: BundledServer;
  environment: Record<string, string>;
  logGroup: ILogGroup;
  targets: GrantTargets;
}

// A reply leaves within 28 s. The rest lets a token refresh that is under way be stored.
const HTTP_SECONDS = 50;
const STREAM_MARGIN_SECONDS = 20;
const SWEEPER_SECONDS = 240;
const LAMBDA_MAX_SECONDS = 900;
const MEMORY_MB = 512;
const SWEEPER_MEMORY_MB = 256;

export function createFunctions(scope: Construct, options: FunctionsOptions): Functions {
  const { server, environment, logGroup, targets, tools, network } = options;
  const placement = network && placeInNetwork(scope, network);
  return byFunction((name) => {
    const spec = FUNCTION_SPECS[name];
    const own = name === 'mcp' ? tools : undefined;
    const group = new Construct(scope, name);
    // Our own role, because the default one may write to every log group in the account.
    const role = new Role(group, 'Role', { assumedBy: new ServicePrincipal('lambda.amazonaws.com') });
    const logs = new PolicyStatement({
      actions: ['logs:CreateLogStream', 'logs:PutLogEvents'],
      resources: [logGroup.logGroupArn],
    });
    for (const statement of [logs, ...statementsFor(spec, targets), ...(own?.permissions ?? [])]) {
      role.addToPrincipalPolicy(statement);
    }
    const variables = { ...environment, ...own?.environment };
    checkEnvironmentSize(name, variables);
    const lambda = new LambdaFunction(group, 'Function', {
      description: `Drawbridge ${targets.data.names.deployment}: ${name}`,
      runtime: Runtime.NODEJS_24_X,
      architecture: Architecture.ARM_64,
      code: bundleCode(server.bundles[name]),
      handler: 'index.handler',
      memorySize: own?.memorySize ?? (name === 'sweeper' ? SWEEPER_MEMORY_MB : MEMORY_MB),
      timeout: Duration.seconds(timeoutSeconds(name, server.facts)),
      environment: variables,
      role,
      logGroup,
      // Only a function that holds the provider's credentials ever calls the provider.
      ...(spec.credentials === 'read' && placement?.(role)),
    });
    (lambda.node.defaultChild as CfnFunction).addMetadata(FUNCTION_METADATA_KEY, name);
    return lambda;
  });
}

function timeoutSeconds(name: FunctionName, { streaming }: ServerFacts): number {
  if (name === 'sweeper') return SWEEPER_SECONDS;
  if (name !== 'mcp' || !streaming) return HTTP_SECONDS;
  return Math.min(Math.ceil(streaming.maxSeconds) + STREAM_MARGIN_SECONDS, LAMBDA_MAX_SECONDS);
}

// CDK remembers a folder's hash for the life of the process, which would hide an edit from a second synthesis.
function bundleCode(folder: string): Code {
  const assetHash = createHash('sha256')
    .update(readFileSync(join(folder, BUNDLE_FILE)))
    .digest('hex');
  return Code.fromAsset(folder, { assetHash });
}
