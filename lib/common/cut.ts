/** Never ends in half of a surrogate pair. */
export const startOf = (text: string, most: number): string => text.slice(0, most).replace(/[\ud800-\udbff]$/, '');

/** A longer text ends in `…`. */
export const cut = (text: string, most: number): string => (text.length > most ? `${startOf(text, most)}…` : text);

/** The first `most`, each as `write` gives it, and then a count of the rest. */
export function firstOf<Item, Shown>(
  all: readonly Item[],
  most: number,
  write: (item: Item) => Shown,
): (Shown | string)[] {
  const shown = all.slice(0, most).map((item) => write(item));
  return all.length > most ? [...shown, `…${all.length - most} more`] : shown;
}
