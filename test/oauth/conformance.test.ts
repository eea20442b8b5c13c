import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { expect, it } from 'vitest';
import { serve } from '../support/provider.ts';
import { register } from '../support/sign-in.ts';
import { userAgent, walk } from '../support/user-agent.ts';
import { useRunner } from './world.ts';

const world = useRunner();
const SUITE = 'node_modules/@modelcontextprotocol/conformance/dist/index.js';

it('passes both authorization scenarios of the official conformance suite', async () => {
  const free = await serve(() => new Response());
  await free.stop();
  const callback = `${free.url}/callback`;
  const { client_id } = await register(world, { redirect_uris: [callback] });
  const options = [
    '--url',
    world.origin,
    '--client-id',
    client_id,
    '--resource',
    world.mcpUrl,
    '--port',
    new URL(free.url).port,
  ];
  const suite = spawn(process.execPath, [SUITE, 'authorization', ...options], {
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: 50_000,
  });
  const exit = once(suite, 'close');

  let output = '';
  for await (const line of createInterface(suite.stdout)) {
    output += `${line}\n`;
    const url = /^\s*(http:\S+\/authorize\?\S+)/.exec(line)?.[1];
    if (!url) continue;
    const agent = userAgent();
    await agent.get(await walk(agent, await agent.get(url), 'alice', (to) => to.startsWith(callback)));
  }
  expect(output).toMatch(/✓ authorization-server-metadata-endpoint: [1-9]\d* passed, 0 failed/);
  expect(output).toMatch(/✓ authorization-code-grant: [1-9]\d* passed, 0 failed/);
  expect((await exit)[0]).toBe(0);
});
