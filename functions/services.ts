import { systemClock } from '../lib/http/clock.ts';
import { dynamoTable } from '../lib/stores/dynamo-table.ts';
import type { Secrets } from '../lib/stores/secrets.ts';
import { secretsManager } from '../lib/stores/secrets-manager.ts';
import { gatewaySocketApi } from '../lib/stores/socket-api.ts';
import { type Stores, storesOn } from '../lib/stores/stores.ts';
import type { Services } from '../lib/upstream/services.ts';
import { environment } from './environment.ts';

export const awsStores = (): Stores => storesOn(dynamoTable(environment.DRAWBRIDGE_TABLE));

export const awsSecrets = (): Secrets =>
  secretsManager({ key: environment.DRAWBRIDGE_KEY_SECRET, credentials: environment.DRAWBRIDGE_CREDENTIALS_SECRET });

export function awsServices(): Services {
  const socketApi = gatewaySocketApi(environment.DRAWBRIDGE_SOCKET_URL, environment.DRAWBRIDGE_SOCKET_CALLBACK_URL);
  return {
    origin: environment.DRAWBRIDGE_ORIGIN,
    stores: awsStores(),
    secrets: awsSecrets(),
    clock: systemClock,
    socketApi,
  };
}
