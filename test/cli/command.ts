import { existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as v2 from '@modelcontextprotocol/client';
import { StdioClientTransport as StdioV2 } from '@modelcontextprotocol/client/stdio';
import { Client as ClientV1 } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport as StdioV1 } from '@modelcontextprotocol/sdk/client/stdio.js';
import { ElicitRequestSchema } from '@modelcontextprotocol/sdk/types.js';
import { onTestFinished, vi } from 'vitest';
import { launch } from '../runner/dev-process.ts';
import { startProvider } from '../support/provider.ts';
import { startRunner } from '../support/runner.ts';

// A test here starts several processes, one after another.
vi.setConfig({ testTimeout: 180_000 });

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

export const MAIN = here('../../cli/main.ts');
export const fixture = (name) => here(`./fixtures/${name}`);
export const ROBOT = { DRAWBRIDGE_CLIENT_ID: 'robot', DRAWBRIDGE_CLIENT_SECRET: 'r0bot: s3cret+/%é-0123456789abcdef' };
export const PATIENTLY = { timeout: 45_000, interval: 50 };

export function scratch() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'drawbridge-cli-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Starts the real command. Unless `env` says otherwise it has no browser, and no sign-in. */
export const start = (args, { env = {}, cwd = scratch() } = {}) =>
  launch([process.execPath, MAIN, ...args], { cwd, env: { BROWSER: 'none', XDG_CONFIG_HOME: scratch(), ...env } });

export async function drawbridge(args, { input = '', ...options } = {}) {
  const { child, text, ended } = start(args, options);
  child.stdin.on('error', () => {}).end(input);
  const code = await ended;
  return { code, ...text };
}

/** Someone with a config folder and a stand-in browser of their own. */
export function person(user = 'alice', home = scratch()) {
  const log = join(home, 'links');
  const file = join(home, 'drawbridge/tokens.json');
  const saved = () => JSON.parse(readFileSync(file, 'utf8'));
  return {
    home,
    file,
    saved,
    env: { XDG_CONFIG_HOME: home, BROWSER: `"${process.execPath}" "${here('./browser.ts')}" "${log}" ${user}` },
    links: () => (existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : []),
    edit(url, changes) {
      const all = saved();
      Object.assign(all.servers[url], changes);
      writeFileSync(file, JSON.stringify(all));
    },
  };
}

export async function deploy(name) {
  const provider = await startProvider();
  const robot = {
    DRAWBRIDGE_CLIENT_SECRET_ROBOT: ROBOT.DRAWBRIDGE_CLIENT_SECRET,
    ACME_SERVICE_TOKEN: provider.tokenFor('service'),
  };
  const runner = await startRunner({ folder: fixture(name), env: { ...provider.env, ...robot } });
  return { ...runner, provider, stop: () => runner.stop().finally(provider.stop) };
}

/** An official client that starts the command as a desktop host does. `sdk1` opens with `initialize`. */
export async function host(kind, args, env, answer?) {
  const isV1 = kind === 'sdk1';
  const info = { name: kind, version: '1.0.0' };
  const capabilities = answer ? { elicitation: { form: {} } } : {};
  const client = isV1
    ? new ClientV1(info, { capabilities })
    : new v2.Client(info, { capabilities, versionNegotiation: { mode: { pin: '2026-07-28' } } });
  if (answer) client.setRequestHandler(isV1 ? ElicitRequestSchema : 'elicitation/create', answer);
  const seen = { heard: [], errors: [], stderr: '' };
  client.fallbackNotificationHandler = async ({ method, params }) => void seen.heard.push(params?.uri ?? method);
  client.onerror = (error) => seen.errors.push(error);
  const options = {
    command: process.execPath,
    args: [MAIN, ...args],
    env: { BROWSER: 'none', ...env },
    stderr: 'pipe',
  };
  const transport = new (isV1 ? StdioV1 : StdioV2)(options);
  transport.stderr.on('data', (chunk) => {
    seen.stderr += chunk;
  });
  onTestFinished(() => client.close());
  await client.connect(transport);

  const callWith = (params, more) => (isV1 ? client.callTool(params, undefined, more) : client.callTool(params, more));
  return {
    client,
    seen,
    call: async (name, input = {}, more = {}) => (await callWith({ name, arguments: input }, more)).content[0].text,
    /** To tool list changes and one resource. Gives a function that ends the resource's subscription. */
    async subscribe(uri) {
      if (isV1) return client.subscribeResource({ uri }).then(() => () => client.unsubscribeResource({ uri }));
      await client.listen({ toolsListChanged: true });
      const subscription = await client.listen({ resourceSubscriptions: [uri] });
      return () => subscription.close();
    },
  };
}
