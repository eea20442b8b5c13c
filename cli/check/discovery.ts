import * as z from 'zod';
import { ask, type Subject } from './ask.ts';
import { Fault, readLog } from './finding.ts';

const resourceDocument = z.object({
  resource: z.string(),
  authorization_servers: z.array(z.string()).min(1),
  scopes_supported: z.array(z.string()).default([]),
});

const having = (value: string): z.ZodType<string[]> => z.array(z.string()).refine((all) => all.includes(value));

const serverDocument = z.object({
  issuer: z.string(),
  authorization_endpoint: z.url(),
  token_endpoint: z.url(),
  registration_endpoint: z.url().optional(),
  scopes_supported: z.array(z.string()).optional(),
  response_types_supported: having('code'),
  code_challenge_methods_supported: having('S256'),
});

export type ResourceDocument = z.infer<typeof resourceDocument>;
export type ServerDocument = z.infer<typeof serverDocument>;

export const RESOURCE_PATH = '/.well-known/oauth-protected-resource';
export const SERVER_PATH = '/.well-known/oauth-authorization-server';

const UNALTERED =
  'Forward /.well-known/* to the deployment, and let nothing rewrite it. Clear any cache in front of it';

async function read<T>({ url, fetch }: Subject, path: string, shape: z.ZodType<T>): Promise<T> {
  const { status, body, summary } = await ask(fetch, new URL(path, url));
  if (status !== 200) throw new Fault(`${path} gives ${summary}`, status >= 500 ? readLog('discovery') : UNALTERED);
  const { data, error } = shape.safeParse(body);
  if (!error) return data;
  throw new Fault(
    `${path} lacks a valid ${[...new Set(error.issues.map(({ path: [field] }) => field))].join(', ')}`,
    UNALTERED,
  );
}

/** At both of its paths, since clients differ in which they try. */
export async function readResourceDocument(subject: Subject): Promise<ResourceDocument> {
  const document = await read(subject, RESOURCE_PATH + subject.url.pathname, resourceDocument);
  if (JSON.stringify(document) === JSON.stringify(await read(subject, RESOURCE_PATH, resourceDocument)))
    return document;
  throw new Fault(`${RESOURCE_PATH} differs with and without ${subject.url.pathname}`, UNALTERED);
}

export const readServerDocument = (subject: Subject): Promise<ServerDocument> =>
  read(subject, SERVER_PATH, serverDocument);

/** Clients compare these letter for letter. */
export function checkAgreement(url: URL, resource: ResourceDocument, server: ServerDocument): string {
  const { issuer, authorization_endpoint, token_endpoint, registration_endpoint, scopes_supported } = server;
  if (resource.authorization_servers[0] !== issuer) {
    const named = resource.authorization_servers[0];
    throw new Fault(
      `the resource document names the issuer ${named}, but the server document says ${issuer}`,
      UNALTERED,
    );
  }
  if (resource.resource !== url.href || issuer !== url.origin) {
    throw new Fault(
      `the documents describe ${resource.resource} with the issuer ${issuer}, so clients refuse them for ${url}`,
      `Use ${resource.resource}, or deploy with ${url.host} as the domain`,
    );
  }
  const stray = [authorization_endpoint, token_endpoint, registration_endpoint].find(
    (one) => one && new URL(one).origin !== issuer,
  );
  if (stray) throw new Fault(`the endpoint ${stray} is not at the issuer ${issuer}`, UNALTERED);
  const unknown = resource.scopes_supported.find((scope) => scopes_supported && !scopes_supported.includes(scope));
  if (unknown)
    throw new Fault(`the resource document has the scope ${unknown}, and the server document does not`, UNALTERED);
  return 'both documents describe this URL';
}
