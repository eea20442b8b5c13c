export interface Accepted {
  json: boolean;
  events: boolean;
}

/** Which of our two kinds of reply a client takes. One that says nothing, or only a wildcard, gets JSON. */
export function acceptedBy(request: Request): Accepted {
  const header = request.headers.get('accept')?.trim().toLowerCase() || '*/*';
  const ranges = new Map<string, boolean>();
  for (const range of header.split(',')) {
    const [type = '', ...parameters] = range.split(';').map((part) => part.trim());
    ranges.set(type, !parameters.some((parameter) => /^q=0(\.0*)?$/.test(parameter)));
  }
  const json = ranges.get('application/json') ?? ranges.get('application/*') ?? ranges.get('*/*') ?? false;
  const namesEvents = ranges.get('text/event-stream') ?? ranges.get('text/*');
  // A wildcard is what a client that has never heard of event streams sends.
  const isLastResort = !json || request.method === 'GET';
  return { json, events: namesEvents ?? (isLastResort && (ranges.get('*/*') ?? false)) };
}
