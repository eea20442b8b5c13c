import { mkdtempSync, readFileSync, realpathSync } from 'node:fs';
import { basename, join } from 'node:path';
import { FOLDER_METADATA_KEY } from '../../infra/bundling/handed-over.ts';
import { listFiles } from '../../infra/bundling/list-files.ts';
import { remembered } from '../../infra/bundling/remembered.ts';
import { FUNCTION_METADATA_KEY, type FunctionName } from '../../infra/resources/function-specs.ts';
import type { Template } from '../../infra/synthesize.ts';
import { type NamedTemplate, resolver } from '../template/resolve.ts';
import { type CdkApp, findApp, tryApp } from './run-app.ts';

/** What a project's CDK app gives its server, as far as it can apply on this machine. */
export interface AppSettings {
  environment: Record<string, string>;
  tools: { environment: Record<string, string>; memorySize?: number };
  /** The app's own DynamoDB tables. */
  stacks: NamedTemplate[];
  inputs: string[];
}

type Tell = (line: string) => void;
type Located = Template['Resources'][string] & { stack: NamedTemplate; logicalId: string };

const kept = remembered<AppSettings>();

/** Nothing for a folder without an app. An app that cannot run here is reported, and does not stop the runner. */
export async function appSettings(
  folder: string,
  context: Record<string, string>,
  { scratch, tell }: { scratch: string; tell: Tell },
): Promise<AppSettings | undefined> {
  const app = findApp(realpathSync(folder));
  return app && kept([app, context], () => read(app, folder, context, mkdtempSync(join(scratch, 'app-')), tell));
}

async function read(
  app: CdkApp,
  folder: string,
  context: Record<string, string>,
  outdir: string,
  tell: Tell,
): Promise<AppSettings> {
  tell(`Reading the settings in ${basename(app.script)}…`);
  const { inputs, problem } = await tryApp(app, context, outdir);
  try {
    if (problem) throw new Error(problem);
    const stacks = listFiles(outdir)
      .filter((file) => file.endsWith('.template.json'))
      .map((file) => ({
        name: basename(file, '.template.json'),
        template: { Resources: {}, ...JSON.parse(readFileSync(join(outdir, file), 'utf8')) } as Template,
      }));
    return { ...settingsIn(stacks, realpathSync(folder), context.stage ?? 'dev', tell), inputs };
  } catch (error) {
    tell(`Warning: The settings in ${app.script} do not apply here. ${(error as Error).message}`);
    return { environment: {}, tools: { environment: {} }, stacks: [], inputs };
  }
}

function settingsIn(stacks: NamedTemplate[], folder: string, stage: string, tell: Tell): Omit<AppSettings, 'inputs'> {
  const resolve = resolver(stacks);
  const resources = stacks.flatMap((stack) =>
    Object.entries(stack.template.Resources).map(([logicalId, resource]) => ({ ...resource, stack, logicalId })),
  );
  const variablesOf = ({ Properties }: Located): Record<string, unknown> =>
    Object(Properties?.Environment).Variables ?? {};
  const find = (name: FunctionName): Located => {
    const all = resources.filter(
      ({ Metadata: it }) => it?.[FOLDER_METADATA_KEY] === folder && it[FUNCTION_METADATA_KEY] === name,
    );
    const found = all.find((one) => String(variablesOf(one).DRAWBRIDGE_DEPLOYMENT).endsWith(`-${stage}`)) ?? all[0];
    if (!found) throw new Error('It deploys no server from this folder.');
    return found;
  };
  const environmentOf = (lambda: Located): Record<string, string> => {
    const theirs = Object.entries(variablesOf(lambda)).filter(([name]) => !name.startsWith('DRAWBRIDGE_'));
    return Object.fromEntries(
      theirs.flatMap(([name, value]) => {
        try {
          return [[name, String(resolve(lambda.stack, value))]];
        } catch {
          tell(`Warning: ${name} is known only on AWS. Give it a value here with --env ${name}=…`);
          return [];
        }
      }),
    );
  };
  const mcp = find('mcp');
  const ours = resources.map((one) => variablesOf(one).DRAWBRIDGE_TABLE).filter(Boolean);
  const tables = resources
    .filter(
      ({ Type, Properties }) => /^AWS::DynamoDB::(Global)?Table$/.test(Type) && !ours.includes(Properties.TableName),
    )
    .map(({ Type, Properties, stack, logicalId }) => {
      const TableName = resolve(stack, { Ref: logicalId });
      const { KeySchema, AttributeDefinitions, GlobalSecondaryIndexes } = Properties;
      return [logicalId, { Type, Properties: { TableName, KeySchema, AttributeDefinitions, GlobalSecondaryIndexes } }];
    });
  return {
    environment: environmentOf(find('token')),
    tools: { environment: environmentOf(mcp), memorySize: Number(mcp.Properties.MemorySize) || undefined },
    stacks: tables.length > 0 ? [{ name: 'app', template: { Resources: Object.fromEntries(tables) } }] : [],
  };
}
