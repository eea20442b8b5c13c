import { defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';

const MAX_ATTENDEES = 20;

interface Event {
  summary?: string;
  start: { dateTime?: string; date?: string };
  end: { dateTime?: string; date?: string };
  location?: string;
  hangoutLink?: string;
  attendees?: { email: string; responseStatus: string }[];
  htmlLink: string;
}

const time = z.iso.datetime({ offset: true });

export const listEvents = defineTool(
  {
    name: 'list_events',
    description: "Lists the events in the user's Google Calendar, earliest first, with recurring ones expanded.",
    schema: z.object({
      from: time.optional().describe('Such as 2026-03-01T09:00:00+01:00. Now unless set'),
      to: time.optional(),
      text: z.string().optional().describe('Only the events that mention this'),
      calendar: z.string().min(1).default('primary').describe("A calendar's id, such as a colleague's address"),
      limit: z.int().min(1).max(100).default(20),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ from = new Date().toISOString(), to, text, calendar, limit }, { api }) => {
    const found = await api.paginate<Event>('/calendar/v3/calendars/{calendar}/events', {
      params: { calendar },
      query: { timeMin: from, timeMax: to, q: text, singleEvents: true, orderBy: 'startTime', maxResults: limit },
      items: 'items',
      limit,
    });
    const events = found.map((event) => ({
      title: event.summary,
      start: event.start.dateTime ?? event.start.date,
      end: event.end.dateTime ?? event.end.date,
      location: event.location,
      meetingUrl: event.hangoutLink,
      attendeeCount: event.attendees?.length,
      attendees: event.attendees
        ?.slice(0, MAX_ATTENDEES)
        .map(({ email, responseStatus }) => `${email} (${responseStatus})`),
      url: event.htmlLink,
    }));
    return tool.json({ events });
  },
);
