import {
  CLIENT_CAPABILITIES_META_KEY,
  CLIENT_INFO_META_KEY,
  type jsonSchemaValidator,
  LOG_LEVEL_META_KEY,
  McpServer,
  type Result,
  type ServerCapabilities,
  type ServerContext,
} from '@modelcontextprotocol/server';
import { playRound, type Sealer } from './asking/rounds.ts';
import type { ClientCapabilities, ClientInfo, LogLevel } from './context.ts';
import { fixedValue } from './definitions.ts';
import { dispatch, type Invoked } from './dispatch.ts';
import type { Exchange } from './exchange.ts';
import { toJsonSchema } from './schema.ts';
import type { Server } from './server.ts';
import { LEGACY_VERSIONS, MODERN_VERSION } from './versions.ts';

/** The part of an exchange that is the same in both eras. */
export type Wiring = Omit<Exchange, 'client' | 'logLevel' | 'answers'>;

export type Serve = (request: Invoked, sdk: ServerContext['mcpReq']) => Promise<object>;

// We validate answers ourselves. Left to itself, the SDK would set up Ajv for every request.
const NO_VALIDATOR = {} as jsonSchemaValidator;
export const QUIET = { debug: (): void => {}, warn: (): void => {} };

/** `isLive`: whether the transport can tell a client of changes. */
export function capabilitiesOf(server: Server, isLive: boolean): ServerCapabilities {
  const { tools, prompts, resources, templates } = server;
  const changes = isLive ? { listChanged: true } : {};
  return {
    logging: {},
    ...(tools.length > 0 && { tools: changes }),
    ...(prompts.length > 0 && { prompts: changes }),
    ...(resources.length + templates.length > 0 && { resources: isLive ? { ...changes, subscribe: true } : {} }),
    ...([...prompts, ...templates].some((definition) => 'complete' in definition) && { completions: {} }),
  };
}

/**
 * The SDK's server as a wire engine: it frames, negotiates and encodes for each revision, and hands `serve` every
 * request beyond the handshake. Nothing is registered with it, so its cost does not grow with the server.
 */
export function sdkServer(server: Server, capabilities: ServerCapabilities, serve?: Serve): McpServer {
  const { name, version, title, description, websiteUrl, icons, instructions } = server;
  const sdk = new McpServer(
    { name, version, title, description, websiteUrl, icons },
    { instructions, jsonSchemaValidator: NO_VALIDATOR, supportedProtocolVersions: LEGACY_VERSIONS, logger: QUIET },
  );
  sdk.server.registerCapabilities(capabilities);
  sdk.server.removeRequestHandler('logging/setLevel');
  if (!serve) return sdk;
  sdk.server.fallbackRequestHandler = async ({ method, params = {} }, { mcpReq }) => {
    const result = (await serve({ method, params }, mcpReq)) as Result;
    if (method !== 'tools/call' || result.structuredContent === undefined) return result;
    // Older revisions take only an object as structured content, so the SDK wraps anything else.
    const definition = server.tools.find((candidate) => candidate.name === params.name);
    const schema = definition && fixedValue(definition, 'outputSchema');
    return sdk.server.projectCallToolResult(
      result as never,
      schema && toJsonSchema(schema, 'output', server.converters),
    );
  };
  return sdk;
}

/** Serves a 2026-07-28 request, which brings its client's description and answers with it. */
export function serveModern(
  server: Server,
  wiring: Wiring,
  sealer: Sealer,
  ...[request, sdk]: Parameters<Serve>
): Promise<object> {
  const envelope: Record<string, unknown> = sdk.envelope ?? {};
  const client = {
    info: envelope[CLIENT_INFO_META_KEY] as ClientInfo | undefined,
    capabilities: envelope[CLIENT_CAPABILITIES_META_KEY] as ClientCapabilities,
    protocolVersion: MODERN_VERSION,
  };
  const logLevel = envelope[LOG_LEVEL_META_KEY] as LogLevel | undefined;
  const round = { ...request, requestState: sdk.requestState(), inputResponses: sdk.inputResponses };
  const obstacle = ['tools/call', 'prompts/get', 'resources/read'].includes(request.method)
    ? undefined
    : `A ${MODERN_VERSION} client cannot be asked anything during ${request.method}`;
  return playRound(round, sealer, (answers, stopped) =>
    dispatch(server, { ...wiring, client, logLevel, answers: { ...answers, obstacle } }, request, stopped),
  );
}
