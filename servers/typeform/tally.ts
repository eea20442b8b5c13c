import { type Answer, answerValue } from './answers.ts';

/** Enough for a scale from 0 to 10. Numbers that vary more are not counted one by one. */
const MAX_DISTINCT_NUMBERS = 11;

/** What the answers to one question add up to. Free text is only counted. */
export function tally(answers: Answer[]): object {
  const [{ type, field } = { type: '', field: undefined }] = answers;
  const answered = answers.length;
  const values = answers.map(answerValue);
  // Every ranking holds every choice, so only the order says anything.
  if (field?.type === 'ranking') return { answered, rankedFirst: counts(values.map((order) => [order].flat()[0])) };
  if (['choice', 'choices', 'boolean'].includes(type)) return { answered, counts: counts(values.flat()) };
  if (type !== 'number') return { answered };
  const numbers = values.map(Number);
  return {
    answered,
    mean: Number((numbers.reduce((sum, number) => sum + number) / answered).toFixed(2)),
    min: Math.min(...numbers),
    max: Math.max(...numbers),
    ...(new Set(numbers).size <= MAX_DISTINCT_NUMBERS
      ? { counts: counts(numbers) }
      : { countsLeftOut: `More than ${MAX_DISTINCT_NUMBERS} different numbers. list_responses gives each.` }),
  };
}

function counts(values: unknown[]): Record<string, number> {
  const seen = new Map<string, number>();
  for (const value of values.map(String)) seen.set(value, (seen.get(value) ?? 0) + 1);
  return Object.fromEntries([...seen].toSorted(([, a], [, b]) => b - a));
}
