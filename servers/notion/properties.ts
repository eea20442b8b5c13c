/** Notion tags each value with its type, and keeps it under that name. */
type Tagged = { type: string } & Record<string, unknown>;

export interface Page {
  object: 'page' | 'data_source';
  id: string;
  url?: string;
  last_edited_time: string;
  /** A data source's. A page has its title among its properties. */
  title?: { plain_text: string }[];
  properties: Record<string, Tagged>;
}

export function titleOf({ title, properties }: Page): unknown {
  const property = title ? { type: 'title', title } : Object.values(properties).find(({ type }) => type === 'title');
  return plain(property);
}

export const plainProperties = ({ properties }: Page): Record<string, unknown> =>
  Object.fromEntries(Object.entries(properties).map(([name, value]) => [name, plain(value)]));

/** A property's value without its wrapping: text as a string, and options, people and files by name. */
function plain(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(plain);
  if (typeof value !== 'object' || value === null) return value;
  const fields = value as Partial<Tagged>;
  const { type, name, start, end } = fields;
  if (type === 'title' || type === 'rich_text') {
    return (fields[type] as { plain_text: string }[]).map((piece) => piece.plain_text).join('');
  }
  if (name !== undefined) return name;
  if (type) return plain(fields[type]);
  if (start) return end ? `${start} to ${end}` : start;
  if ('prefix' in fields) return [fields.prefix, fields.number].filter(Boolean).join('-');
  return fields.id ?? fields.state ?? null;
}
