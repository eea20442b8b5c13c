import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { defineApi } from 'mcp-drawbridge/apis';
import { rpc } from '../support/sign-in.ts';
import { inFolder, list, type Setting, said, serving } from './trial.ts';

export const STRING = { type: 'string' };
export const openapi = (paths: object) => JSON.stringify({ openapi: '3.0.3', info: { title: 'Acme' }, paths });
export const posting = (schema: object) =>
  openapi({ '/items': { post: { operationId: 'add', requestBody: { content: { 'application/json': { schema } } } } } });
export const fields = (count: number, schema: object) => ({
  type: 'object',
  properties: Object.fromEntries(list(count, (at) => [`field${at}`, schema])),
});
export const many = (count: number, operation: (at: number) => object, path = 'items') =>
  openapi(Object.fromEntries(list(count, (at) => [`/${path}${at}`, operation(at)])));
export const LISTING = openapi({ '/items': { get: { operationId: 'list', summary: 'List the items' } } });

/** A number gives a file of that many zero bytes, which take no room. */
export const apiOf = (content: string | number, options = {}) =>
  inFolder((folder) => {
    const file = join(folder, 'api');
    writeFileSync(file, typeof content === 'string' ? content : '');
    if (typeof content === 'number') truncateSync(file, content);
    return defineApi({ spec: pathToFileURL(file), mode: 'search', ...options });
  });

export const calling = (content: () => string, name: string, input: object) => async (setting: Setting) =>
  said(serving(setting, { apis: [await apiOf(content())] }), name, input);

export const measured = (run: (setting: Setting) => Promise<string>) => async (setting: Setting) => {
  const answer = await run(setting);
  return `${answer} (${Math.ceil(answer.length / 1000)} kB)`;
};

export const replying = (reply: () => Response) =>
  measured((setting) => {
    setting.provider.settings.intercept = reply;
    return calling(() => LISTING, 'read_api', { operation: 'list' })(setting);
  });

export async function listedTools(setting: Setting, content: string, mode?: 'tools') {
  const server = serving(setting, { apis: [await apiOf(content, { mode })] });
  return (await rpc(server, server.accessToken, 'tools/list')).body.result.tools;
}

export const listedTool = async (setting: Setting, content: string) =>
  (await listedTools(setting, content, 'tools'))[0];

export const warnings = async (content: string) => `warns: ${(await apiOf(content)).warnings()}`;

/** Calls the query `item` of a GraphQL schema without a `select`, and gives the document that was sent. */
export async function documentFor(setting: Setting, schema: string) {
  let document = '';
  setting.provider.settings.intercept = (_, form) => {
    document = [...form].join();
    return Response.json({ data: { item: {} } });
  };
  const answer = await calling(() => schema, 'read_api', { operation: 'item' })(setting);
  return { answer, document };
}
