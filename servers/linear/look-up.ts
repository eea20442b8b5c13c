import { type Api, UserError } from 'mcp-drawbridge';
import * as z from 'zod';
import { type Connection, type Named, type Nodes, paged } from './connections.ts';

// People and models know things by name, and Linear takes only ids.

export const teamKey = z.string().min(1).describe("A team's key, such as ENG, from list_teams");
export const person = z.string().trim().min(1).describe("An email address, a full name, or 'me'");
export const project = z.string().trim().min(1).describe("A project's name or id, from list_projects");
export const cycle = z
  .string()
  .regex(/^(current|next|\d{1,9})$/)
  .describe("'current', 'next', or a cycle's number");

export const teamFilter = (key: string): object => ({ key: { eqIgnoreCase: key } });

export const personFilter = (who: string): object =>
  who === 'me' ? { isMe: { eq: true } } : { [who.includes('@') ? 'email' : 'name']: { eqIgnoreCase: who } };

export const projectFilter = (which: string): object =>
  z.guid().safeParse(which).success ? { id: { eq: which } } : { name: { eqIgnoreCase: which } };

export const cycleFilter = (which: string): object =>
  /^\d/.test(which) ? { number: { eq: Number(which) } } : { [which === 'next' ? 'isNext' : 'isActive']: { eq: true } };

const LISTS = {
  users: ['UserFilter', 'list_users'],
  projects: ['ProjectFilter', 'list_projects'],
  cycles: ['CycleFilter', 'list_cycles'],
  issueLabels: ['IssueLabelFilter', 'list_labels'],
};

export async function idOf(api: Api, list: keyof typeof LISTS, wanted: string, filter: object): Promise<string> {
  const [type, tool] = LISTS[list];
  const query = `query ($filter: ${type}) { ${list}(filter: $filter, first: 2) { nodes { id } } }`;
  const [first, second] = (await api.graphql<Record<typeof list, Nodes<{ id: string }>>>(query, { filter }))[list]
    .nodes;
  if (first && !second) return first.id;
  throw new UserError(`${first ? 'More than one matches' : 'Nothing matches'} "${wanted}". See ${tool}.`);
}

export const TEAM = 'id parent { id }';

export interface Team {
  id: string;
  parent?: { id: string } | null;
}

export async function findTeam(api: Api, key: string): Promise<Team> {
  const query = `query ($filter: TeamFilter) { teams(filter: $filter) { nodes { ${TEAM} } } }`;
  const [team] = (await api.graphql<{ teams: Nodes<Team> }>(query, { filter: teamFilter(key) })).teams.nodes;
  if (!team) throw new UserError(`No team has the key ${key}. list_teams gives the keys.`);
  return team;
}

/** A team may use its own labels, its parent team's and the workspace's. A group is not itself a label. */
export const labelsOfTeam = ({ id, parent }: Team): object => ({
  isGroup: { eq: false },
  or: [{ team: { id: { in: [id, parent?.id ?? id] } } }, { team: { null: true } }],
});

/** The most that Linear gives at once. */
const MAX_STATES = 250;

export async function stateId(api: Api, teamId: string, wanted: string): Promise<string> {
  const { team } = await api.graphql<{ team: { states: Connection<Named & { id: string }> } }>(
    `query ($teamId: String!) { team(id: $teamId) { states(first: ${MAX_STATES}) ${paged('id name')} } }`,
    { teamId },
  );
  const found = team.states.nodes.find(({ name }) => name.toLowerCase() === wanted.trim().toLowerCase());
  if (found) return found.id;
  if (team.states.pageInfo.hasNextPage) {
    throw new UserError(`"${wanted}" is not among the team's first ${MAX_STATES} states, and no more are read.`);
  }
  throw new UserError(
    `The team has no state "${wanted}". It has: ${team.states.nodes.map(({ name }) => name).join(', ')}`,
  );
}

export async function personId(api: Api, who: string): Promise<string> {
  if (who !== 'me') return idOf(api, 'users', who, personFilter(who));
  return (await api.graphql<{ viewer: { id: string } }>('{ viewer { id } }')).viewer.id;
}
