import { firstOf } from '../../common/cut.ts';
import { quoted, UserError } from '../../mcp/define/errors.ts';
import { type Catalogue, looseName } from '../catalogue/catalogue.ts';
import type { Served } from '../operation.ts';
import { argumentSchemas } from '../request/arguments.ts';
import { fieldsOf, flatten } from '../schema/flatten.ts';
import { noteOfCut, rank } from '../search/rank.ts';

interface Request {
  query?: string;
  group?: string;
  limit?: number;
  offset?: number;
}

const MAX_GROUPS = 150;
const MAX_REQUIRED = 20;
const MAX_PAGE_LENGTH = 16_000;

/** The best matches, or a group's operations. With neither, the groups. */
export function search(catalogue: Catalogue, { query = '', group, limit, offset = 0 }: Request): object {
  const members = group ? membersOf(catalogue, group) : undefined;
  const isBrowsing = query.trim() === '';
  const found = isBrowsing ? [...(members ?? [])] : matches(catalogue, query).filter((at) => members?.has(at) ?? true);
  const note = noteOfCut(query);
  if (found.length === 0) {
    const hint = `${isBrowsing ? 'Give a query' : 'Nothing matches. Try other words'}, or list one of these groups`;
    return { operations: [], hint, note, ...groupsOf(catalogue) };
  }
  const page = found.slice(offset, offset + (limit ?? (isBrowsing ? 50 : 10)));
  const operations = page.map((at) => signatureOf(catalogue, catalogue.operation(at)));
  while (operations.length > 1 && JSON.stringify(operations).length > MAX_PAGE_LENGTH) operations.pop();
  const end = offset + operations.length;
  return {
    operations,
    nextOffset: end < found.length ? end : undefined,
    hint: isBrowsing ? undefined : 'If none fits, try other words, or give no query to see the groups',
    note,
  };
}

function matches(catalogue: Catalogue, query: string): number[] {
  const isName = /^\s*([a-z]+\s+\/)?\S+\s*$/i.test(query) && query.length < 2000;
  const named = catalogue.get('name', query.trim()) ?? (isName ? catalogue.get('name', looseName(query)) : undefined);
  return [...new Set([...(named === undefined ? [] : [named]), ...rank(catalogue, query)])];
}

function membersOf(catalogue: Catalogue, group: string): Set<number> {
  const isMeant = (name: string): boolean => group === '*' || looseName(name) === looseName(group);
  const names = Object.keys(catalogue.get('groups', '') ?? {}).filter(isMeant);
  if (names.length > 0) return new Set(names.flatMap((name) => catalogue.get('group', name) ?? []));
  throw new UserError(`There is no group ${quoted(group)}. ${JSON.stringify(groupsOf(catalogue))}`);
}

/** The largest, each with its number of operations. */
function groupsOf(catalogue: Catalogue): { groups: Record<string, number>; smallerGroups?: number } {
  const all = Object.entries(catalogue.get('groups', '') ?? {}).sort(([, a], [, b]) => b - a);
  const smallerGroups = all.length > MAX_GROUPS ? all.length - MAX_GROUPS : undefined;
  return { groups: Object.fromEntries(all.slice(0, MAX_GROUPS)), smallerGroups };
}

function signatureOf({ outline, schemas }: Catalogue, operation: Served): object {
  const { id, method, path, summary, effect, deprecated } = operation;
  const required = argumentSchemas(operation).flatMap(([group, schema]) =>
    fieldsOf(flatten(schema, schemas), schemas, 'request').flatMap(({ name, isRequired }) =>
      isRequired ? [`${group}.${name}`] : [],
    ),
  );
  const tool = `${outline.prefix}${effect}_api`;
  return {
    id,
    method,
    path,
    summary,
    tool,
    required: required.length > 0 ? firstOf(required, MAX_REQUIRED, String) : undefined,
    deprecated,
  };
}
