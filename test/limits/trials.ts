import { MCP_TRIALS } from './mcp-trials.ts';
import { OAUTH_TRIALS } from './oauth-trials.ts';
import { PROVIDER_TRIALS } from './provider-trials.ts';
import { SOCKET_TRIALS } from './socket-trials.ts';

export const TRIALS = [...OAUTH_TRIALS, ...MCP_TRIALS, ...PROVIDER_TRIALS, ...SOCKET_TRIALS];
