import { defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';
import { type CrmRecord, OBJECTS, recordId } from './records.ts';

const NOTE_TO_CONTACT = { associationCategory: 'HUBSPOT_DEFINED', associationTypeId: 202 };

export const createContact = defineTool(
  {
    name: 'create_contact',
    description: 'Creates a contact. If one has this email address already, the error gives its id.',
    schema: z.object({
      email: z.email(),
      firstname: z.string().optional(),
      lastname: z.string().optional(),
      phone: z.string().optional(),
      company: z.string().optional(),
      jobtitle: z.string().optional(),
    }),
    annotations: { destructiveHint: false },
  },
  async (properties, { api }) => {
    const { id } = await api.post<CrmRecord>(`${OBJECTS}/contacts`, { properties });
    return tool.json({ id });
  },
);

export const addNote = defineTool(
  {
    name: 'add_note',
    description: "Adds a note to a contact's timeline.",
    schema: z.object({
      contact: recordId.describe("The contact's id, from search_records"),
      text: z.string().min(1).max(10_000).describe('Plain text'),
    }),
    annotations: { destructiveHint: false },
  },
  async ({ contact, text }, { api }) => {
    // HubSpot shows a note as HTML.
    const html = text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`).replace(/\r?\n/g, '<br>');
    const { id } = await api.post<CrmRecord>(`${OBJECTS}/notes`, {
      properties: { hs_note_body: html, hs_timestamp: new Date().toISOString() },
      associations: [{ to: { id: contact }, types: [NOTE_TO_CONTACT] }],
    });
    return tool.json({ id });
  },
);
