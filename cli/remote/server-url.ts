import { isSecureUrl } from '../../lib/providers/hosts.ts';

const HAS_SCHEME = /^[a-z][a-z\d+.-]*:\/\//i;
const ON_LOOPBACK = /^(localhost|127\.0\.0\.1|\[::1\]):\d+(\/|$)/i;

export const looksLikeUrl = (text: string): boolean => HAS_SCHEME.test(text.trim()) || ON_LOOPBACK.test(text.trim());

/** A deployment's MCP URL, from that URL or its origin, with or without a scheme. Errors never quote the text. */
export function serverUrl(typed: string): URL {
  const text = typed.trim();
  const whole = HAS_SCHEME.test(text) ? text : `${ON_LOOPBACK.test(text) ? 'http' : 'https'}://${text}`;
  const url = URL.canParse(whole) ? new URL(whole) : undefined;
  // Without a scheme, `servers/github` is a folder typed by mistake and not a host.
  if (!url || (!looksLikeUrl(text) && !/^[\w-]+(\.[\w-]+)+(:\d+)?(\/|$)/.test(text))) {
    throw new Error('Expected the URL of a deployment, such as https://example.com/mcp.');
  }
  if (url.username || url.password) {
    throw new Error(
      'The URL may not hold a user name or password. Set DRAWBRIDGE_CLIENT_ID and DRAWBRIDGE_CLIENT_SECRET.',
    );
  }
  if (!isSecureUrl(url, true))
    throw new Error('The URL must be https:, or http: on this machine, since tokens travel to it.');
  return new URL(url.origin + (url.pathname.replace(/\/+$/, '') || '/mcp'));
}
