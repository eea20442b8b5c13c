import { basename } from 'node:path';
import { cut } from '../common/cut.ts';
import type { Records } from './catalogue/catalogue.ts';

const MAX_LINES = 10;

function listing(heading: string, lines: string[], rest: string): string[] {
  if (lines.length === 0) return [];
  const more = lines.length > MAX_LINES ? [`and ${lines.length - MAX_LINES} more${rest}`] : [];
  const shown = [...lines.slice(0, MAX_LINES), ...more].map((line) => cut(line.replace(/\p{Cc}/gu, ' '), 400));
  return [[heading, ...shown].join('\n  ')];
}

/** What the author of a server should know of its description. */
export function warningsOf(file: string, { skipped, warnings }: Records['report']): string[] {
  const reasons = skipped.map(({ operation, reason }) => `${operation}: ${reason}`);
  return [
    ...listing(
      `${basename(file)} has operations that cannot be served:`,
      reasons,
      ', in `skipped` of what defineApi gives',
    ),
    ...listing(`${basename(file)} has schemas that cannot be read, and so take any value:`, warnings, ''),
  ];
}
