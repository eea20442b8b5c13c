import { createHash } from 'node:crypto';
import { ACCOUNT, arn, REGION } from '../aws/account.ts';
import { secretArn } from '../aws/secrets-manager.ts';

export const apiHost = (apiId: string): string => `${apiId}.execute-api.${REGION}.amazonaws.com`;
export const distributionHost = (id: string): string => `${id}.cloudfront.net`;
const ROOT_RESOURCE = 'root';

export const PSEUDO_PARAMETERS: Record<string, string> = {
  'AWS::AccountId': ACCOUNT,
  'AWS::Partition': 'aws',
  'AWS::Region': REGION,
  'AWS::URLSuffix': 'amazonaws.com',
};

/** What `Ref` and `Fn::GetAtt` give for a resource. The same on every run, so that stored state is found again. */
export function identify(type: string, logicalId: string, property: (name: string) => unknown): Record<string, string> {
  const generated = createHash('sha256').update(logicalId).digest('hex').slice(0, 10);
  const named = (name: string): string => String(property(name) ?? `${logicalId}-${generated}`);
  const withArn = (name: string, service: string, prefix: string): Record<string, string> => ({
    Ref: named(name),
    Arn: arn(service, prefix + named(name)),
  });
  switch (type) {
    case 'AWS::DynamoDB::Table':
    case 'AWS::DynamoDB::GlobalTable':
      return withArn('TableName', 'dynamodb', 'table/');
    case 'AWS::Lambda::Function':
      return withArn('FunctionName', 'lambda', 'function:');
    case 'AWS::Logs::LogGroup':
      return { Ref: named('LogGroupName'), Arn: arn('logs', `log-group:${named('LogGroupName')}:*`) };
    case 'AWS::IAM::Role':
      return { Ref: named('RoleName'), Arn: `arn:aws:iam::${ACCOUNT}:role/${named('RoleName')}` };
    case 'AWS::SecretsManager::Secret':
      return { Ref: secretArn(named('Name')), Id: secretArn(named('Name')) };
    case 'AWS::ApiGatewayV2::Api':
      return { Ref: generated, ApiId: generated, ApiEndpoint: `${scheme(property)}://${apiHost(generated)}` };
    case 'AWS::ApiGateway::RestApi':
      return { Ref: generated, RestApiId: generated, RootResourceId: ROOT_RESOURCE };
    case 'AWS::ApiGateway::Stage':
    case 'AWS::ApiGatewayV2::Stage':
      return { Ref: named('StageName') };
    case 'AWS::CloudFront::Distribution':
      return { Ref: generated, Id: generated, DomainName: distributionHost(generated) };
    default:
      return { Ref: generated };
  }
}

const scheme = (property: (name: string) => unknown): string => (property('ProtocolType') === 'HTTP' ? 'https' : 'wss');
