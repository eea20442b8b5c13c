/** A response as a person meets it. */
export interface Visit {
  url: string;
  status: number;
  headers: Headers;
  text: string;
  location?: string;
}

export interface Form {
  action: string;
  fields: Record<string, string>;
}

const unescapeHtml = (text: string) =>
  text
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(Number(code)))
    .replace(/&quot;/g, '"')
    .replace(/&amp;/g, '&');

const attribute = (tag: string, name: string) => {
  const value = new RegExp(`\\s${name}="([^"]*)"`).exec(tag)?.[1];
  return value === undefined ? undefined : unescapeHtml(value);
};

/** What pressing each button whose label matches would submit. */
export function formsOf(page: Visit, label: RegExp): Form[] {
  return [...page.text.matchAll(/(<form[^>]*>)(.*?)<\/form>/gs)].flatMap(([, form, inside]) => {
    const button = [...inside.matchAll(/(<button[^>]*>)(.*?)<\/button>/gs)].find(([, , text]) =>
      label.test(text.trim()),
    );
    if (!button) return [];
    const controls = [...(inside.match(/<input[^>]*>/g) ?? []), button[1]].filter((tag) => attribute(tag, 'name'));
    const fields = Object.fromEntries(controls.map((tag) => [attribute(tag, 'name'), attribute(tag, 'value') ?? '']));
    return [{ action: new URL(attribute(form, 'action') ?? '', page.url).href, fields }];
  });
}

export function formOf(page: Visit, label: RegExp): Form {
  const [form] = formsOf(page, label);
  if (!form) throw new Error(`No button ${label} at ${page.url} (${page.status}): ${readable(page).slice(0, 600)}`);
  return form;
}

/** A page's text, without its markup. */
export const readable = (page: Visit) =>
  unescapeHtml(page.text.replace(/<style>.*?<\/style>/gs, '').replace(/<[^>]+>/g, '')).replace(/\s+/g, ' ');

/** A browser without a screen: a cookie jar, forms, and redirects that are followed one at a time. */
export function userAgent({ fetch = globalThis.fetch, headers: everyTime = {} } = {}) {
  const jars = new Map<string, Map<string, string>>();
  const jarFor = (url: string) => {
    const { host } = new URL(url);
    return jars.get(host) ?? (jars.set(host, new Map()).get(host) as Map<string, string>);
  };

  async function send(url: string, init: RequestInit = {}): Promise<Visit> {
    const jar = jarFor(url);
    const cookie = [...jar].map((pair) => pair.join('=')).join('; ');
    const headers = { ...everyTime, ...(cookie && { cookie }), ...init.headers };
    const response = await fetch(url, { ...init, headers, redirect: 'manual' });
    for (const line of response.headers.getSetCookie()) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line) as string[];
      if (value) jar.set(name, value);
      else jar.delete(name);
    }
    const location = response.headers.get('location');
    const text = await response.text();
    return {
      url,
      status: response.status,
      headers: response.headers,
      text,
      location: location ? new URL(location, url).href : undefined,
    };
  }

  const post = ({ action, fields }: Form, headers = {}) =>
    send(action, { method: 'POST', body: new URLSearchParams(fields), headers });

  return {
    jarFor,
    get: (url: string | URL, headers = {}) => send(String(url), { headers }),
    post,
    press: (page: Visit, label: RegExp) => post(formOf(page, label)),
  };
}

export type UserAgent = ReturnType<typeof userAgent>;

/** Presses Allow and signs in as `user` wherever asked, until a redirect leads to a URL that `isEnd` accepts. */
export async function walk(agent: UserAgent, start: Visit, user: string, isEnd: (url: string) => boolean) {
  let page = start;
  for (let step = 0; step < 20; step++) {
    if (page.location && isEnd(page.location)) return page.location;
    if (page.location) {
      page = await agent.get(page.location);
    } else {
      const form = formOf(page, /^(Allow|Sign[ -]in|Continue)/i);
      if ('login' in form.fields) Object.assign(form.fields, { login: user, password: 'any' });
      page = await agent.post(form);
    }
  }
  throw new Error(`The sign-in never ended; it last reached ${page.url}`);
}
