/** As strict as a browser: splitting at commas or trimming other spaces would let any host forge a `__Host-` name. */
export function readCookies(request: Request): [name: string, value: string][] {
  return (request.headers.get('cookie') ?? '').split(';').flatMap((pair) => {
    const [, name, value] = /^ *([\w-]+)=(\S*) *$/.exec(pair) ?? [];
    return name && value ? [[name, value]] : [];
  });
}

/** `name` begins with `__Host-`, so that no other host can set it. `Lax` lets the provider's redirect carry it. */
export function setCookie(response: Response, name: string, value: string, lifetime: number): Response {
  const maxAge = Math.floor(lifetime / 1000);
  response.headers.append('set-cookie', `${name}=${value}; Max-Age=${maxAge}; Path=/; Secure; HttpOnly; SameSite=Lax`);
  return response;
}
