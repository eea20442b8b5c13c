import { MINUTE, SECOND } from '../../lib/common/clock.ts';
import { secretsFrom } from '../../lib/secrets/secret-texts.ts';
import { cachedSecrets } from '../../lib/secrets/tool-secrets.ts';
import { onBridge, serving, throwing, x } from './trial.ts';

/** Asks `times` at one moment, and says how often the source was read. */
async function rationed(times: number, askerOn: (read: () => Promise<string>) => () => Promise<unknown>) {
  let reads = 0;
  const ask = askerOn(async () => {
    reads++;
    return JSON.stringify({ format: 1, current: 1, key1: x(32) });
  });
  let last: unknown;
  for (let count = 0; count < times; count++) last = await ask().catch((error) => error.message);
  return `read: ${reads} times, giving ${JSON.stringify(last)}`;
}

const secretsOn = (read: () => Promise<string>, now = () => 0) =>
  secretsFrom({ key: read, credentials: read, hasCredentials: async () => true }, now);

export const SECRET_TRIALS = onBridge([
  {
    name: 'secrets: a name of 1,280 characters',
    run: throwing((setting) => serving(setting, { secrets: [x(1280)] })),
    answer: /^throws: .*secrets\[0\] is not a name/,
  },
  {
    name: 'secrets: a server key of 3 characters',
    run: throwing((setting) => setting.instance({ key: 'key' })),
    answer: /^throws: .*at least 32 random characters/,
  },
  {
    name: 'secrets: rotating key 65,535',
    run: throwing(async () => {
      const { rotateKey } = await import('../../cli/operate/key.ts');
      const text = JSON.stringify({ format: 1, current: 65_535, naming: x(32), key65535: x(32) });
      await rotateKey({ names: {}, editor: { read: async () => ({ text }) } } as never);
    }),
    answer: /^throws: A key’s number cannot exceed 65535/,
  },
  {
    name: 'secrets: 10 requests at once for an unknown key',
    run: () => rationed(10, (read) => secretsOn(read).keyring.bind(undefined, 2)),
    answer: /^read: 2 times, giving "A key is unknown, and its secret was read a moment ago"$/,
  },
  {
    name: 'secrets: 10 requests at once for a key that is 160 rotations ahead',
    run: () =>
      rationed(10, (read) => {
        const secrets = secretsOn(read);
        return async () => (await secrets.keyring(161)).has(161);
      }),
    answer: /^read: 2 times, giving false$/,
  },
  {
    name: 'secrets: a request each minute for 50 minutes',
    run: () =>
      rationed(50, (read) => {
        let minutes = 0;
        const secrets = secretsOn(read, () => minutes * MINUTE);
        return async () => [(await secrets.keyring()).currentId, ++minutes];
      }),
    answer: /^read: 10 times, giving \[1,50\]$/,
  },
  {
    name: 'secrets: 50 requests at once for fresh credentials',
    run: () => rationed(50, (read) => secretsOn(read).credentials.bind(undefined, { fresh: true })),
    answer: /^read: 6 times, giving \{/,
  },
  {
    name: 'secrets: 10 requests at once for a missing tool secret',
    run: () =>
      rationed(10, (read) =>
        cachedSecrets(
          () => read().then(JSON.parse),
          300 * SECOND,
          () => 0,
        ).bind(undefined, 'KEY'),
      ),
    answer: /^read: 1 times, giving undefined$/,
  },
]);
