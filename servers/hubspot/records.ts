import { defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';

export const OBJECTS = '/crm/objects/2026-03';

const USUAL_PROPERTIES = {
  contacts: ['firstname', 'lastname', 'email', 'phone', 'company', 'jobtitle', 'lifecyclestage'],
  companies: ['name', 'domain', 'industry', 'city', 'country', 'numberofemployees'],
  deals: ['dealname', 'amount', 'deal_currency_code', 'dealstage', 'pipeline', 'closedate'],
};

const type = z.enum(['contacts', 'companies', 'deals']);
const properties = z.array(z.string()).max(50).default([]).describe('More properties to give, by internal name');
export const recordId = z.string().regex(/^\d+$/, 'A record id is made of digits');

export interface CrmRecord {
  id: string;
  properties: Record<string, string | null>;
  updatedAt: string;
  associations?: Record<string, { results: { id: string }[] }>;
}

interface Matches {
  total: number;
  results: CrmRecord[];
  paging?: { next?: { after: string } };
}

interface Pipeline {
  id: string;
  label: string;
  stages: { id: string; label: string; displayOrder: number }[];
}

/** HubSpot adds properties of its own, and sends the empty ones. */
const summarize = ({ id, properties, updatedAt }: CrmRecord, wanted: string[]): object => ({
  id,
  properties: Object.fromEntries(Object.entries(properties).filter(([name, value]) => value && wanted.includes(name))),
  updatedAt,
});

export const searchRecords = defineTool(
  {
    name: 'search_records',
    description: 'Searches contacts, companies or deals, most recently changed first.',
    schema: z.object({
      type,
      text: z.string().max(200).optional().describe('A name, email address, phone number or domain'),
      filters: z
        .array(
          z.object({
            property: z.string().describe('An internal name, such as dealstage'),
            operator: z.enum(['EQ', 'NEQ', 'LT', 'LTE', 'GT', 'GTE', 'CONTAINS_TOKEN']).default('EQ'),
            value: z.union([z.string(), z.number(), z.boolean()]),
          }),
        )
        .max(6)
        .default([])
        .describe('All of them must hold'),
      properties,
      limit: z.int().min(1).max(100).default(20),
      cursor: z.string().optional().describe('For more records, the nextCursor of the last result'),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ type, text, filters, properties, limit, cursor }, { api }) => {
    const wanted = [...USUAL_PROPERTIES[type], ...properties];
    const tests = filters.map(({ property, operator, value }) => ({
      propertyName: property,
      operator,
      value: String(value),
    }));
    const search = {
      query: text,
      filterGroups: tests.length > 0 ? [{ filters: tests }] : [],
      sorts: [
        { propertyName: type === 'contacts' ? 'lastmodifieddate' : 'hs_lastmodifieddate', direction: 'DESCENDING' },
      ],
      properties: wanted,
      limit,
      after: cursor,
    };
    const { total, results, paging } = await api.post<Matches>(`${OBJECTS}/{type}/search`, search, {
      params: { type },
      idempotent: true,
    });
    return tool.json({
      total,
      records: results.map((record) => summarize(record, wanted)),
      nextCursor: paging?.next?.after,
    });
  },
);

export const getRecord = defineTool(
  {
    name: 'get_record',
    description: 'Reads a contact, company or deal, with the ids of the records that it is associated with.',
    schema: z.object({ type, id: recordId, properties }),
    annotations: { readOnlyHint: true },
  },
  async ({ properties, ...params }, { api }) => {
    const wanted = [...USUAL_PROPERTIES[params.type], ...properties];
    const query = {
      properties: wanted.join(','),
      associations: type.options.filter((other) => other !== params.type).join(','),
    };
    const record = await api.get<CrmRecord>(`${OBJECTS}/{type}/{id}`, { params, query });
    // A record is listed once for each label that its association has.
    const associated = Object.entries(record.associations ?? {}).map(([other, { results }]) => [
      other,
      [...new Set(results.map(({ id }) => id))],
    ]);
    return tool.json({ ...summarize(record, wanted), associated: Object.fromEntries(associated) });
  },
);

export const listPipelines = defineTool(
  {
    name: 'list_pipelines',
    description:
      "Lists the deal pipelines and their stages, whose ids are the values of a deal's pipeline and dealstage.",
    schema: z.object({}),
    annotations: { readOnlyHint: true },
  },
  async (_input, { api }) => {
    const { results } = await api.get<{ results: Pipeline[] }>('/crm/pipelines/2026-03/deals');
    const pipelines = results.map(({ id, label, stages }) => ({
      id,
      label,
      stages: stages.toSorted((a, b) => a.displayOrder - b.displayOrder).map(({ id, label }) => ({ id, label })),
    }));
    return tool.json({ pipelines });
  },
);
