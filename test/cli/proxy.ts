import { onTestFinished } from 'vitest';
import { serve } from '../support/provider.ts';

/**
 * A loopback proxy that stands for the deployment at `origin`, as a custom domain does. `alter` may break each reply.
 * It gets the request, and a function that forwards it.
 */
export async function startProxy(origin: string, alter = (_request, forward) => forward()) {
  const stopping = new AbortController();

  async function forward(request: Request) {
    const { pathname, search } = new URL(request.url);
    const inward = (text) => text.replaceAll(encodeURIComponent(url), encodeURIComponent(origin));
    const headers = [...request.headers].filter(([name]) => !['host', 'content-length', 'connection'].includes(name));
    const body = inward(await request.text()) || undefined;
    const reply = await fetch(origin + pathname + search, {
      method: request.method,
      headers,
      body,
      signal: stopping.signal,
    });
    const kept = [...reply.headers].filter(([name]) => !['content-length', 'transfer-encoding'].includes(name));
    const isStream = reply.headers.get('content-type')?.includes('event-stream');
    return new Response(isStream ? quietly(reply.body) : (await reply.text()).replaceAll(origin, url) || null, {
      status: reply.status,
      headers: kept.map(([name, value]) => [name, value.replaceAll(origin, url)]),
    });
  }

  const { url, stop } = await serve((request) => alter(request, () => forward(request)));
  onTestFinished(() => {
    stopping.abort();
    return stop();
  });
  return { origin: url, mcpUrl: `${url}/mcp` };
}

/** Ends, and does not fail, when the proxy stops. */
const quietly = (body) =>
  ReadableStream.from(
    (async function* () {
      try {
        yield* body;
      } catch {}
    })(),
  );
