import { cut } from '../../common/cut.ts';
import { DefinitionError } from '../../mcp/define/errors.ts';
import { type Description, EFFECTS, isGraphql, routeOf, type SchemaSource, type Served } from '../operation.ts';
import type { Rules } from '../options.ts';
import { indexWords, priorsOf } from '../search/indexing.ts';
import { annotationsOf } from '../tools/annotations.ts';
import { inputSchemaOf } from '../tools/input-schema.ts';
import { keyOf, type ListedOperation, looseName, type Records } from './catalogue.ts';
import { pack } from './hashed-file.ts';
import { groupOf, toolNames, withIds } from './names.ts';
import { applyRules, type Ruled } from './rules.ts';
import { markShadows } from './shadows.ts';

/** Up to both of these, each operation gets a tool by default. */
const MAX_PLAIN_TOOLS = 30;
const MAX_PLAIN_BYTES = 5800;
const MAX_TOOL_DESCRIPTION = 400;

/** The bytes of a catalogue. */
export function compile(description: Description, rules: Rules): Buffer {
  const { skipped, warnings } = description;
  if (description.operations.length === 0) {
    const reasons = skipped.slice(0, 5).map(({ operation, reason }) => `\n  ${operation}: ${reason}`);
    throw new DefinitionError(
      `it has no operation${skipped.length > 0 ? ' that can be served:' : 's'}${reasons.join('')}`,
    );
  }
  const all = applyRules(withIds(description.operations), rules);
  const kept = all.filter(({ isKept }) => isKept);
  if (kept.length === 0) throw new DefinitionError('include, exclude and readOnly leave no operation');
  markShadows(all);
  const operations = kept.map(({ operation }) => operation);
  const schemas: SchemaSource = (ref) => description.schemas.get(ref);
  const prefix = rules.prefix ? rules.prefix.replace(/[_-]?$/, (end) => end || '_') : '';
  const mode = rules.mode ?? (isSmall(kept, prefix, schemas) ? 'tools' : 'search');

  const records = new Map<string, unknown>();
  const put = <Kind extends keyof Records>(kind: Kind, key: string | number, value: Records[Kind]): unknown =>
    records.set(keyOf(kind, key), value);
  put('outline', '', {
    title: rules.title ?? (description.title.split(/'s | [-–+|(]|: /)[0] as string),
    prefix,
    mode,
    isGraphql: operations.some(isGraphql),
    count: kept.length,
    effects: EFFECTS.filter((effect) => operations.some((one) => one.effect === effect)),
    scopes: [...new Set(Object.values(rules.scopes ?? {}).flat())],
    tools: listed(kept, prefix, ({ isPinned }) => isPinned || mode === 'tools'),
  });
  put('report', '', { skipped, warnings });
  for (const [at, operation] of operations.entries()) put('operation', at, operation);
  for (const [ref, schema] of description.schemas) put('schema', ref, schema);
  if (mode === 'tools') return pack(records);

  for (const [name, at] of namesOf(all, kept)) put('name', name, at);
  for (const [word, postings] of indexWords(kept, schemas)) put('word', word, postings);
  put('priors', '', priorsOf(operations));
  const groups = groupsOf(operations);
  put('groups', '', Object.fromEntries([...groups].map(([name, members]) => [name, members.length])));
  for (const [name, members] of groups) put('group', name, members);
  return pack(records);
}

function listed(kept: Ruled[], prefix: string, hasTool: (one: Ruled) => boolean): ListedOperation[] {
  const chosen = [...kept.entries()].filter(([, one]) => hasTool(one));
  const ids = chosen.map(([, { operation }]) => operation.id);
  const names = toolNames(ids, prefix);
  return chosen.map(([at, { operation }], index) => {
    const { summary, description = '', deprecated, effect, scopes } = operation;
    const said = description.startsWith(summary) ? description : `${summary.replace(/\.$/, '')}. ${description}`;
    const text = cut((description ? said : summary) || routeOf(operation), MAX_TOOL_DESCRIPTION);
    return { name: names[index] as string, description: (deprecated ? 'Deprecated. ' : '') + text, effect, scopes, at };
  });
}

function isSmall(kept: Ruled[], prefix: string, schemas: SchemaSource): boolean {
  if (kept.length > MAX_PLAIN_TOOLS) return false;
  const tools = listed(kept, prefix, () => true).map(({ name, description, effect, at }) => ({
    name,
    description,
    annotations: annotationsOf(effect),
    inputSchema: inputSchemaOf((kept[at] as Ruled).operation, schemas),
  }));
  return Buffer.byteLength(JSON.stringify(tools)) <= MAX_PLAIN_BYTES;
}

/** A spelling that could mean two operations, even if one is excluded, means neither. */
function namesOf(all: Ruled[], kept: Ruled[]): Map<string, number> {
  const owners = new Map<string, Ruled | undefined>();
  for (const one of all) {
    const route = routeOf(one.operation);
    for (const name of [route, one.formerId, ...[route, one.formerId, one.operation.id].map(looseName)]) {
      owners.set(name, !owners.has(name) || owners.get(name) === one ? one : undefined);
    }
  }
  for (const one of all) owners.set(one.operation.id, one);
  const numbers = new Map<Ruled | undefined, number>(kept.map((one, at) => [one, at]));
  return new Map([...owners].flatMap(([name, one]) => (numbers.has(one) ? [[name, numbers.get(one) as number]] : [])));
}

function groupsOf(operations: Served[]): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (const [at, operation] of operations.entries()) {
    const name = groupOf(operation);
    if (!groups.get(name)?.push(at)) groups.set(name, [at]);
  }
  return groups;
}
