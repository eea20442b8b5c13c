import { expect, it } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../lib/common/clock.ts';
import { activity } from '../../lib/oauth/connections/activity.ts';

const NOW = Date.UTC(2030, 0, 1);

it.each([
  [5 * MINUTE, undefined, 'Allowed 5 minutes ago · Last active within the past hour'],
  [3 * DAY, undefined, 'Allowed 3 days ago · Last active about 3 days ago'],
  [400 * DAY, 2.5 * HOUR, 'Allowed 1 year ago · Last active about 2 hours ago'],
  [-MINUTE, undefined, 'Allowed just now · Last active within the past hour'],
])('a grant made %i ms ago, which fetched tokens %s ms ago', (age, idle, words) => {
  const grant = { createdAt: NOW - age, rotatedAt: idle ? [NOW - idle] : [] };
  expect(activity(grant, NOW).markup.replace(/<.*?>/g, '')).toBe(words);
});
