const MAX_REMEMBERED = 1000;
const given = new Set<string>();

/** Tells a server's author of a slip that does not stop it: on stderr, which `dev` shows, and once in a process. */
export function warnOnce(message: string): void {
  if (given.has(message) || given.size >= MAX_REMEMBERED) return;
  given.add(message);
  console.warn(`Warning: ${message}`);
  if (given.size === MAX_REMEMBERED) console.warn(`Warning: after ${MAX_REMEMBERED} warnings, no more are shown`);
}
