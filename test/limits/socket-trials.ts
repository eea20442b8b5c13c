import { MINUTE } from '../../lib/common/clock.ts';
import { jsonLog } from '../../lib/common/log.ts';
import { socketRoutes } from '../../lib/notifications/socket-routes.ts';
import { parseToken } from '../../lib/oauth/tokens.ts';
import { storesOn } from '../../lib/stores/stores.ts';
import { flood, KIB, list, nested, post, type Setting, type Trial, x } from './trial.ts';

const ticket = (filter: object) => (setting: Setting) => post(setting, '/notifications', JSON.stringify({ filter }));

/** The socket function's routes, on the bridge's table. */
function socketsOf({ table, clock, accessToken }: Setting) {
  const stores = storesOn(table, clock.now);
  const { connectionId, id: grantId } = parseToken('access', accessToken).grant;
  const frames: string[] = [];
  const routes = socketRoutes({ stores, clock, socketApi: { post: async (_, frame) => frames.push(frame) } } as never);
  const send = async (eventType, id: string, rest: object) =>
    (await routes({ requestContext: { eventType, connectionId: id }, ...rest }, jsonLog({} as never))).statusCode;
  const connect = async (id: string, ticketAge = 0) => {
    const ticket = await stores.tickets.issue({ kind: 'client', connectionId, grantId, topics: [] });
    clock.time += ticketAge;
    return send('CONNECT', id, { queryStringParameters: { ticket } });
  };
  return { send, connect, frames };
}

export const SOCKET_TRIALS: Trial[] = [
  {
    name: '1,000 sockets of one user',
    on: 'bridge',
    async run(setting) {
      const { connect } = socketsOf(setting);
      const statuses: number[] = [];
      while (statuses.length < 1000) statuses.push(await connect(`socket-${statuses.length}`));
      return { status: statuses[999], text: `after ${statuses.filter((status) => status === 200).length}` };
    },
    answer: /^429 after 100$/,
  },
  {
    name: 'a ticket that is ten minutes old',
    on: 'bridge',
    run: async (setting) => String(await socketsOf(setting).connect('socket', 10 * MINUTE)),
    answer: /^401$/,
  },
  {
    name: 'a socket message with an id of 2,000 characters',
    on: 'bridge',
    async run(setting) {
      const { connect, send, frames } = socketsOf(setting);
      await connect('socket');
      const status = await send('MESSAGE', 'socket', { body: JSON.stringify({ id: x(2000), method: 'ping' }) });
      return { status, text: frames.join() };
    },
    answer: /^200 .*up to 200 characters/,
  },
];

/** For the runner alone, because a bridge gives out no tickets. */
export const TICKET_TRIALS: Omit<Trial, 'on'>[] = [
  {
    name: '/notifications: a body of 2.5 MiB',
    run: (setting) => post(setting, '/notifications', flood(2560 * KIB)),
    answer: /^413 .*limit of 262144 bytes/,
  },
  {
    name: '/notifications: 10,000 URIs',
    run: ticket({ resourceSubscriptions: list(10_000, (index) => `notes://${index}`) }),
    answer: /^400 .*1000 items/,
  },
  {
    name: '/notifications: 1,000 methods',
    run: ticket({ methods: list(1000, (index) => `notifications/${index}`) }),
    answer: /^400 .*100 items/,
  },
  {
    name: '/notifications: nested 100,000 deep',
    run: (setting) => post(setting, '/notifications', `{"filter":{"methods":${nested(100_000)}}}`),
    answer: /^400 .{0,300}expected string/,
  },
];
