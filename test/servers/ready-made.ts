import { testServer, textOf } from 'mcp-drawbridge/testing';

/** A ready-made server on its real preset, with these routes as its provider's API. */
export async function readyMade(name, api = {}, options = {}) {
  const { default: server } = await import(`../../servers/${name}/server.ts`);
  const { default: auth } = await import(`../../servers/${name}/auth.ts`);
  const client = testServer(server, { provider: auth.provider, api, ...options });

  async function text(tool, input, isError) {
    const result = await client.callTool(tool, input);
    if (client.errors.length > 0) throw client.errors[0];
    if (Boolean(result.isError) !== isError) throw new Error(`${tool} unexpectedly gave: ${textOf(result)}`);
    return textOf(result);
  }

  return {
    ...client,
    call: async (tool, input = {}) => JSON.parse(await text(tool, input, false)),
    refusal: (tool, input = {}) => text(tool, input, true),
  };
}
