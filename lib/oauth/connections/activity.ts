import { DAY, HOUR, MINUTE } from '../../common/clock.ts';
import { type Html, html } from '../../http/html.ts';
import { type Grant, lastRotationOf } from '../../stores/grants.ts';

const UNITS = [
  ['year', 365 * DAY],
  ['month', 30 * DAY],
  ['day', DAY],
  ['hour', HOUR],
  ['minute', MINUTE],
] as const;

/** Relative, because the page does not know the reader's time zone. */
function timeAgo(at: number, now: number): Html {
  const iso = new Date(at).toISOString();
  const [unit, length] = UNITS.find(([, length]) => now - at >= length) ?? [];
  const words = unit ? new Intl.RelativeTimeFormat('en').format(-Math.floor((now - at) / length), unit) : 'just now';
  return html`<time datetime="${iso}" title="${iso.slice(0, 10)} ${iso.slice(11, 16)} UTC">${words}</time>`;
}

/** A call writes nothing, so the last sign of a client is its last visit for tokens, which then served it for a while. */
export function activity(grant: Grant, now: number): Html {
  const seen = lastRotationOf(grant) ?? grant.createdAt;
  const last = now - seen < HOUR ? 'within the past hour' : html`about ${timeAgo(seen, now)}`;
  return html`Allowed ${timeAgo(grant.createdAt, now)} · Last active ${last}`;
}
