import { cut } from '../../lib/common/cut.ts';
import type { GatewayRequest } from './exchange.ts';

const PLAIN_NAME = /^[\w./-]{1,40}$/;
const PARSED_BYTES = 64 * 1024;

function rpcNames(body: Buffer): string[] {
  if (body.length > PARSED_BYTES || !body.includes('"jsonrpc"')) return [];
  try {
    const { method, params } = JSON.parse(body.toString());
    return [method, params?.name].filter((name) => typeof name === 'string' && PLAIN_NAME.test(name));
  } catch {
    return [];
  }
}

/** Such as `POST /mcp tools/call list_notes 200 12 ms`. No query, and nothing in the path long enough to be a token. */
export function requestLine({ method, path, body, receivedAt }: GatewayRequest, status: number, note?: string): string {
  const shown = path.replace(/[^/]{32,}/g, '…').replace(/[^!-~…]/g, '?');
  const parts = [method, cut(shown, 120), ...rpcNames(body), status, `${Date.now() - receivedAt} ms`];
  return parts.join(' ') + (note ? ` (${note})` : '');
}
