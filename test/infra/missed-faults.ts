import { runSimulation } from '@cloud-copilot/iam-simulate';
import { ACCOUNT } from '../../local/aws/account.ts';
import { ofType, type Resource } from '../../local/template/resources.ts';

const idsWhere = (resources: Resource[], type: string, isFaulty) =>
  ofType(resources, type).flatMap(({ logicalId, properties }) => (isFaulty(properties) ? logicalId : []));

const streams = (integration) => integration.ResponseTransferMode === 'STREAM';

function actionsIn(value): string[] {
  if (typeof value !== 'object' || value === null) return [];
  return [value.Action ?? [], ...Object.values(value).map(actionsIn)].flat();
}

async function isUnknown(action: string) {
  const resource = { resource: '*', accountId: ACCOUNT };
  const request = { principal: `arn:aws:iam::${ACCOUNT}:role/any`, action, resource, contextVariables: {} };
  const policies = { identityPolicies: [], serviceControlPolicies: [], resourceControlPolicies: [] };
  const result = await runSimulation({ request, ...policies }, {});
  return result.resultType === 'error' && /^invalid\.(action|service)/.test(result.errors.message);
}

/** The faults that pass CDK's validation and fail on AWS. Each gives the places where it occurs. */
export const MISSED_FAULTS: Record<string, (resources: Resource[]) => string[] | Promise<string[]>> = {
  'an environment over 4 KB': (resources) =>
    idsWhere(
      resources,
      'AWS::Lambda::Function',
      ({ Environment }) => Buffer.byteLength(JSON.stringify(Environment.Variables)) > 4096,
    ),

  async 'a misspelt IAM action'(resources) {
    const unknown: string[] = [];
    for (const action of new Set(actionsIn(resources))) if (await isUnknown(action)) unknown.push(action);
    return unknown;
  },

  'a buffered integration that waits over 29 s': (resources) => [
    ...idsWhere(resources, 'AWS::ApiGatewayV2::Integration', ({ TimeoutInMillis }) => TimeoutInMillis > 29_000),
    ...idsWhere(
      resources,
      'AWS::ApiGateway::Method',
      ({ Integration }) => !streams(Integration) && Integration.TimeoutInMillis > 29_000,
    ),
  ],

  'a transfer mode that does not match its URI': (resources) =>
    idsWhere(
      resources,
      'AWS::ApiGateway::Method',
      ({ Integration }) =>
        streams(Integration) !== /path\/2021-11-15\/.*\/response-streaming-invocations$/.test(Integration.Uri),
    ),

  'an unquoted header in a gateway response': (resources) =>
    idsWhere(resources, 'AWS::ApiGateway::GatewayResponse', ({ ResponseParameters = {} }) =>
      Object.values<string>(ResponseParameters).some(
        (value) => !/^('.*'|(method|context|stageVariables)\.\S+)$/.test(value),
      ),
    ),
};
