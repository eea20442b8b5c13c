import { readBody } from '../http/body.ts';
import { OAuthError } from './errors.ts';

export const MAX_BODY_BYTES = 64 * 1024;

const FORM_TYPE = 'application/x-www-form-urlencoded';

export function checkMethod(request: Request, allowed: string[]): void {
  if (allowed.includes(request.method)) return;
  const allow = allowed.join(', ');
  throw new OAuthError('invalid_request', `This address takes ${allow} only.`, { status: 405, headers: { allow } });
}

export async function readForm(request: Request): Promise<URLSearchParams> {
  if (request.headers.get('content-type')?.split(';')[0]?.trim().toLowerCase() !== FORM_TYPE) {
    throw new OAuthError('invalid_request', `The body must be sent as ${FORM_TYPE}.`);
  }
  return new URLSearchParams((await readBody(request, MAX_BODY_BYTES)).trim());
}

/** RFC 6749 section 3.1: an empty parameter counts as absent, and none may be sent twice. */
export function optional(parameters: URLSearchParams, name: string): string | undefined {
  const [value, repeat] = parameters.getAll(name).filter(Boolean);
  if (repeat !== undefined) throw new OAuthError('invalid_request', `The parameter ${name} was sent more than once.`);
  return value;
}

export function required(parameters: URLSearchParams, name: string): string {
  const value = optional(parameters, name);
  if (value === undefined) throw new OAuthError('invalid_request', `The parameter ${name} is missing.`);
  return value;
}

/** The path, without the trailing slash that some clients add. */
export const pathOf = (request: Request): string => new URL(request.url).pathname.replace(/\/$/, '');
