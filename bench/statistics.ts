/** Ours beside the rival's, in milliseconds. The ratio is the median of the pairs' own ratios. */
export interface Comparison {
  ours: number;
  rival: number;
  ratio: number;
}

export type Side = 'ours' | 'rival';

export const rounded = (value: number): number => Number(value.toPrecision(3));

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return rounded(((sorted[Math.floor(middle)] as number) + (sorted[Math.ceil(middle)] as number)) / 2);
}

export async function repeat<T>(times: number, work: (turn: number) => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  for (let turn = 0; turn < times; turn++) results.push(await work(turn));
  return results;
}

/** Measures the two sides back to back, `times` over. Each goes first in half of the pairs. */
export function pairs<T>(times: number, measure: (side: Side, turn: number) => Promise<T>): Promise<Record<Side, T>[]> {
  return repeat(times, async (turn) =>
    turn % 2
      ? { ours: await measure('ours', turn), rival: await measure('rival', turn) }
      : { rival: await measure('rival', turn), ours: await measure('ours', turn) },
  );
}

export function compare<T>(measured: Record<Side, T>[], time: (one: T) => number): Comparison {
  return {
    ours: median(measured.map(({ ours }) => time(ours))),
    rival: median(measured.map(({ rival }) => time(rival))),
    ratio: median(measured.map(({ ours, rival }) => time(ours) / time(rival))),
  };
}
