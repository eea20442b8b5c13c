import { excerpt, OAuthError } from './errors.ts';

export const resourceUrl = (origin: string): string => `${origin}/mcp`;

export const resourceMetadataUrl = (origin: string): string => `${origin}/.well-known/oauth-protected-resource/mcp`;

export const notFound = (origin: string): OAuthError =>
  new OAuthError('not_found', `Nothing is here. The MCP server is at ${resourceUrl(origin)}`, { status: 404 });

/** RFC 8707. There is one resource, so none, the origin, an added slash and a query can all only mean that one. */
export function checkResource(parameters: URLSearchParams, origin: string): void {
  for (const resource of parameters.getAll('resource').filter(Boolean)) {
    const url = URL.canParse(resource) && !resource.includes('#') ? new URL(resource) : undefined;
    if (url?.origin !== origin || url.username || url.password || !/^\/(mcp\/?)?$/.test(url.pathname)) {
      throw new OAuthError('invalid_target', `The resource here is ${resourceUrl(origin)}, not ${excerpt(resource)}`);
    }
  }
}
