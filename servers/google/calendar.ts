import { defineTool, tool } from 'mcp-drawbridge';
import { htmlToText, listArguments, listPage } from 'mcp-drawbridge/reading';
import * as z from 'zod';

const LISTED_ATTENDEES = 20;

export const EVENTS = '/calendar/v3/calendars/{calendar}/events';
export const time = z.iso.datetime({ offset: true });
export const calendar = z.string().min(1).default('primary').describe("A calendar's id, such as a colleague's address");
export const eventId = z.string().min(1).describe('From list_events');

type Moment = { dateTime?: string | null; date?: string | null };

export interface Event {
  id: string;
  etag: string;
  summary?: string;
  description?: string;
  status?: string;
  start?: Moment;
  end?: Moment;
  location?: string;
  hangoutLink?: string;
  conferenceData?: { entryPoints?: { entryPointType: string; uri: string }[] };
  organizer?: { email?: string };
  recurringEventId?: string;
  attendees?: { email: string; responseStatus?: string; self?: boolean }[];
  attendeesOmitted?: boolean;
  attachments?: { title: string; fileUrl: string }[];
  htmlLink: string;
}

export const summarize = (event: Event, attendees = LISTED_ATTENDEES): object => ({
  id: event.id,
  title: event.summary,
  start: event.start?.dateTime ?? event.start?.date,
  end: event.end?.dateTime ?? event.end?.date,
  location: event.location,
  // Zoom and Teams meetings have no hangoutLink.
  meetingUrl:
    event.hangoutLink ??
    event.conferenceData?.entryPoints?.find(({ entryPointType }) => entryPointType === 'video')?.uri,
  attendeeCount: event.attendees?.length,
  attendees: event.attendees?.slice(0, attendees).map(({ email, responseStatus }) => `${email} (${responseStatus})`),
  moreAttendees: (event.attendees?.length ?? 0) > attendees || undefined,
  myResponse: event.attendees?.find(({ self }) => self)?.responseStatus,
  url: event.htmlLink,
});

export const listEvents = defineTool(
  {
    name: 'list_events',
    title: 'List events',
    description:
      "Lists the events in the user's Google Calendar, earliest first, with recurring ones expanded. get_event gives more of one.",
    schema: z.object({
      from: time.optional().describe('Such as 2026-03-01T09:00:00+01:00. Now unless set'),
      to: time.optional(),
      text: z.string().optional().describe('Only the events that mention this'),
      calendar,
      ...listArguments(),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ from = new Date().toISOString(), to, text, calendar, ...list }, { api }) => {
    const { items, nextCursor } = await listPage(list, async (token, maxResults) => {
      // A page token is good only for the query that gave it, and "now" moves.
      const [, timeMin = from, pageToken] = /^(.*?)~(.*)$/.exec(token ?? '') ?? [];
      const found = await api.get<{ items?: Event[]; nextPageToken?: string }>(EVENTS, {
        params: { calendar },
        query: { timeMin, timeMax: to, q: text, singleEvents: true, orderBy: 'startTime', maxResults, pageToken },
      });
      return { items: found.items ?? [], next: found.nextPageToken && `${timeMin}~${found.nextPageToken}` };
    });
    return tool.json({ events: items.map((event) => summarize(event)), nextCursor });
  },
);

export const getEvent = defineTool(
  {
    name: 'get_event',
    title: 'Read an event',
    description: 'Reads an event, with its description, attachments and all its attendees.',
    schema: z.object({ id: eventId, calendar }),
    annotations: { readOnlyHint: true },
  },
  async (params, { api }) => {
    const event = await api.get<Event>(`${EVENTS}/{id}`, { params });
    const { description = '' } = event;
    return tool.json({
      ...summarize(event, Number.POSITIVE_INFINITY),
      status: event.status,
      organizer: event.organizer?.email,
      seriesId: event.recurringEventId,
      attendeesOmitted: event.attendeesOmitted,
      // Calendar's own editor writes HTML, and other programs plain text.
      description: /<\/\w+>|<br\b/i.test(description) ? htmlToText(description.replaceAll('\n', '<br>')) : description,
      attachments: event.attachments?.map(({ title, fileUrl }) => ({ title, url: fileUrl })),
    });
  },
);
