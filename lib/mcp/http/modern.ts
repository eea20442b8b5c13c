import {
  createMcpHandler,
  fromJsonSchema,
  type McpHttpHandler,
  type McpServer,
  type ServerEventBus,
} from '@modelcontextprotocol/server';
import { StoreUnavailableError } from '../../stores/errors.ts';
import { unseal } from '../../stores/secrets.ts';
import type { Sealer } from '../asking/rounds.ts';
import { fixedValue } from '../definitions.ts';
import { isServed } from '../dispatch.ts';
import { OutageError } from '../errors.ts';
import { type JsonSchema, toJsonSchema } from '../schema.ts';
import { capabilitiesOf, QUIET, type Serve, sdkServer, serveModern } from '../sdk-server.ts';
import type { Server } from '../server.ts';
import { callsOf } from './calls.ts';
import type { Message } from './messages.ts';
import type { Channel } from './reply.ts';
import type { Visit } from './visit.ts';

/** The SDK's handler, which checks a 2026-07-28 request's headers and envelope before `sdk` sees it. */
export const modernHandler = (sdk: () => McpServer, bus?: ServerEventBus): McpHttpHandler =>
  createMcpHandler(sdk, { legacy: 'reject', responseMode: 'json', keepAliveMs: 0, logger: QUIET, bus });

export async function serveModernPost(visit: Visit, message: Message, channel: Channel): Promise<Response> {
  const { server, request } = visit;
  const calls = callsOf(visit, channel, {});
  let running: Promise<unknown> | undefined;
  const serve: Serve = (invoked, sdk) => {
    const result = calls.run(invoked, (wiring, cancel) => {
      // In this revision a client cancels by hanging up.
      channel.onDisconnect = cancel;
      request.signal.addEventListener('abort', cancel, { once: true });
      return serveModern(server, wiring, sealerFor(visit), invoked, sdk);
    });
    running = result.catch(() => {});
    return result;
  };
  const handler = modernHandler(() => {
    const capabilities = capabilitiesOf(server, Boolean(server.streaming));
    const sdk = sdkServer(server, capabilities, isServed(message.method ?? '') ? serve : undefined);
    if (message.method === 'tools/call') declareHeaderArguments(sdk, server, message.params?.name);
    return sdk;
  });
  const response = await handler.fetch(request, { parsedBody: message });
  await running;
  return (await calls.finish()) ?? response;
}

function sealerFor({ services: { secrets, clock }, caller }: Visit): Sealer {
  const bound = (purpose: string): string => JSON.stringify([purpose, caller.grant.connectionId, caller.auth.clientId]);
  return {
    seal: async (purpose, value) => (await secrets.keyring()).seal(bound(purpose), value),
    open: <T>(purpose: string, sealed: string) =>
      unseal<T>(secrets, bound(purpose), sealed).catch((error) => {
        throw error instanceof StoreUnavailableError ? new OutageError(error) : error;
      }),
    now: clock.now,
  };
}

const hasHeaderArguments = new WeakMap<JsonSchema, boolean>();

/** The SDK compares `Mcp-Param-*` headers with the arguments only for a tool that is registered with it. */
function declareHeaderArguments(sdk: McpServer, server: Server, name: unknown): void {
  const definition = server.tools.find((candidate) => candidate.name === name);
  const schema = definition && fixedValue(definition, 'schema');
  if (!schema) return;
  const json = toJsonSchema(schema, 'input', server.converters);
  if (!hasHeaderArguments.has(json)) hasHeaderArguments.set(json, JSON.stringify(json).includes('"x-mcp-header"'));
  if (!hasHeaderArguments.get(json)) return;
  const inputSchema = fromJsonSchema(json as never, { getValidator: () => undefined as never });
  sdk.registerTool(definition.name, { inputSchema }, () => ({ content: [] }));
  sdk.server.removeRequestHandler('tools/call');
}
