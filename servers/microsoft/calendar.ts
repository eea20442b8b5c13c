import { defineTool, tool } from 'mcp-drawbridge';
import * as z from 'zod';
import { nameAndAddress, type Recipient } from './mail.ts';

const WEEK = 7 * 24 * 3600 * 1000;

interface Event {
  subject: string | null;
  start: { dateTime: string };
  end: { dateTime: string };
  isAllDay: boolean;
  isCancelled: boolean;
  location?: { displayName?: string };
  organizer?: Recipient;
  onlineMeeting?: { joinUrl?: string } | null;
  webLink: string;
}

export const listEvents = defineTool(
  {
    name: 'list_events',
    description: "Lists the events in the user's Outlook calendar, earliest first. Times are in UTC.",
    schema: z.object({
      from: z.iso.datetime({ offset: true }).optional().describe('Such as 2026-03-01T09:00:00+01:00. By default, now'),
      to: z.iso.datetime({ offset: true }).optional().describe('By default, a week after from'),
      limit: z.int().min(1).max(100).default(25),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ from = new Date().toISOString(), to, limit }, { api }) => {
    const query = {
      startDateTime: from,
      endDateTime: to ?? new Date(Date.parse(from) + WEEK),
      $select: 'subject,start,end,isAllDay,isCancelled,location,organizer,onlineMeeting,webLink',
      $orderby: 'start/dateTime',
      $top: limit,
    };
    const found = await api.paginate<Event>('/me/calendarView', { query, limit });
    const events = found.map((event) => {
      // Graph gives UTC with seven decimals and no zone.
      const format = (time: string): string => (event.isAllDay ? time.slice(0, 10) : `${time.slice(0, 19)}Z`);
      return {
        title: event.subject,
        start: format(event.start.dateTime),
        end: format(event.end.dateTime),
        cancelled: event.isCancelled || undefined,
        location: event.location?.displayName || undefined,
        organizer: event.organizer && nameAndAddress(event.organizer),
        meetingUrl: event.onlineMeeting?.joinUrl,
        url: event.webLink,
      };
    });
    return tool.json({ events });
  },
);
