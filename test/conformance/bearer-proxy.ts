import { once } from 'node:events';
import { createServer, request } from 'node:http';

/** The suite cannot sign in, so this adds a token to its requests. A foreign Host or Origin passes unchanged. */
export async function bearerProxy(mcpUrl: string, accessToken: string) {
  const target = new URL(mcpUrl);
  const server = createServer((incoming, outgoing) => {
    const headers = { ...incoming.headers, authorization: `Bearer ${accessToken}` };
    if (headers.host === host) headers.host = target.host;
    const { method, url: path } = incoming;
    const upstream = request({ host: '127.0.0.1', port: target.port, path, method, headers }, (reply) => {
      outgoing.writeHead(reply.statusCode, reply.headers).flushHeaders();
      reply.on('error', () => outgoing.destroy()).pipe(outgoing);
    });
    upstream.on('error', () => outgoing.destroy());
    outgoing.on('close', () => outgoing.writableEnded || upstream.destroy());
    incoming.pipe(upstream);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const host = `127.0.0.1:${server.address().port}`;
  return {
    url: `http://${host}${target.pathname}`,
    stop() {
      server.close();
      server.closeAllConnections();
    },
  };
}
