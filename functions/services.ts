import { systemClock } from '../lib/http/clock.ts';
import { dynamoTable } from '../lib/stores/dynamo-table.ts';
import { secretsManager } from '../lib/stores/secrets-manager.ts';
import { gatewaySocketApi } from '../lib/stores/socket-api.ts';
import { storesOn } from '../lib/stores/stores.ts';
import type { Services } from '../lib/upstream/services.ts';
import { environment } from './environment.ts';

export function awsServices(): Services {
  const socketApi = gatewaySocketApi(environment.DRAWBRIDGE_SOCKET_URL, environment.DRAWBRIDGE_SOCKET_CALLBACK_URL);
  return {
    origin: environment.DRAWBRIDGE_ORIGIN,
    stores: storesOn(dynamoTable(environment.DRAWBRIDGE_TABLE)),
    secrets: secretsManager({
      key: environment.DRAWBRIDGE_KEY_SECRET,
      credentials: environment.DRAWBRIDGE_CREDENTIALS_SECRET,
    }),
    clock: systemClock,
    socketApi,
  };
}
