import { writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { fileURLToPath } from 'node:url';
import { startRunner } from '../support/runner.ts';

export const fixture = (name) => fileURLToPath(new URL(`./fixtures/${name}`, import.meta.url));

/** The real templates, with each function's bundle replaced by `codeFor(name)` before any instance has loaded it. */
export async function startProbed(name, codeFor, env = {}) {
  const runner = await startRunner({ folder: fixture(name), env });
  for (const { name, file } of runner.deployment.functions) writeFileSync(file, codeFor(name));
  return runner;
}

/** Unlike `fetch`, this sends exactly the headers that it is given. */
export function send(url, { body, ...options } = {}) {
  return new Promise((resolve, reject) => {
    const outgoing = request(url, { agent: false, ...options }, async (response) => {
      const bytes = Buffer.concat(await response.toArray());
      const { statusCode: status, headers } = response;
      resolve({ status, headers, bytes, json: () => JSON.parse(bytes.toString()) });
    });
    outgoing.on('error', reject).end(body);
  });
}

/** A URL whose requests wait until `open` is called, so that a test decides when a function goes on. */
export async function startGate() {
  const waiting = [];
  const server = createServer((_request, response) => waiting.push(response));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    waiting: () => waiting.length,
    open() {
      for (const response of waiting.splice(0)) response.writeHead(204, { connection: 'close' }).end();
    },
    close: () => server.close().closeAllConnections(),
  };
}

export const PATIENTLY = { timeout: 100_000, interval: 20 };
