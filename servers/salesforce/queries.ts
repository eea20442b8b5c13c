import { defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';
import { objectName, trimmed } from './records.ts';

const MAX_CHOICES = 50;

/** The objects that call their name something else. */
const NAME_FIELDS = new Map([
  ['case', 'Subject'],
  ['task', 'Subject'],
  ['event', 'Subject'],
  ['note', 'Title'],
  ['contract', 'ContractNumber'],
  ['order', 'OrderNumber'],
]);

interface Field {
  name: string;
  label: string;
  type: string;
  nillable: boolean;
  createable: boolean;
  updateable: boolean;
  defaultedOnCreate: boolean;
  referenceTo: string[];
  picklistValues: { value: string; active: boolean }[];
}

export const search = defineTool(
  {
    name: 'search',
    description: 'Finds records by name, email address, phone number or other text. Gives their ids and names.',
    schema: z.object({
      text: z.string().trim().min(2).max(500).describe('Plain words, not SOSL'),
      objects: z.array(objectName).min(1).max(20).default(['Account', 'Contact', 'Lead', 'Opportunity']),
      limit: z.int().min(1).max(100).default(20),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ text, objects, limit }, { api }) => {
    const escaped = text.replace(/[?&|!{}[\]()^~*:\\"'+-]/g, '\\$&');
    const returning = objects.map((object) => `${object}(Id, ${NAME_FIELDS.get(object.toLowerCase()) ?? 'Name'})`);
    const q = `FIND {${escaped}} IN ALL FIELDS RETURNING ${returning.join(', ')} LIMIT ${limit}`;
    const { searchRecords } = await api.get<{ searchRecords: { attributes: { type: string } }[] }>('/search', {
      query: { q },
    });
    return tool.json({
      records: searchRecords.map(({ attributes, ...fields }) => ({ object: attributes.type, ...fields })),
    });
  },
);

export const query = defineTool(
  {
    name: 'query',
    description: 'Runs a SOQL query, which can only read. Empty fields are left out of its records.',
    schema: z.object({
      soql: z
        .string()
        .min(1)
        .max(4000)
        .describe("Such as: SELECT Name, Amount FROM Opportunity WHERE StageName = 'Closed Won'"),
      limit: z.int().min(1).max(200).default(50).describe('The most records to give. total counts them all'),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ soql, limit }, { api }) => {
    const { totalSize, records } = await api.get<{ totalSize: number; records: unknown[] }>('/query', {
      query: { q: soql },
      // The smallest batch there is. By default Salesforce sends 2,000 records.
      headers: { 'sforce-query-options': 'batchSize=200' },
    });
    return tool.json({ total: totalSize, records: trimmed(records.slice(0, limit)) });
  },
);

export const describeObject = defineTool(
  {
    name: 'describe_object',
    description: "Lists an object's fields, custom ones included. Use it before writing a query or a record.",
    schema: z.object({ object: objectName }),
    annotations: { readOnlyHint: true },
  },
  async (params, { api }) => {
    const described = await api.get<{ fields: Field[] }>('/sobjects/{object}/describe', { params });
    const fields = described.fields.map((field) => {
      const choices = field.picklistValues.filter(({ active }) => active).map(({ value }) => value);
      return {
        name: field.name,
        label: field.label,
        type: field.type,
        required: (field.createable && !field.nillable && !field.defaultedOnCreate) || undefined,
        readOnly: !(field.createable || field.updateable) || undefined,
        references: field.referenceTo.length > 0 ? field.referenceTo : undefined,
        choices: choices.length > 0 ? choices.slice(0, MAX_CHOICES) : undefined,
        moreChoices: choices.length > MAX_CHOICES || undefined,
      };
    });
    return tool.json({ fields });
  },
);
