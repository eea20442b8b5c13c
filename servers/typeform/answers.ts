export interface Field {
  id: string;
  title: string;
  type: string;
  validations?: { required?: boolean };
  properties?: { choices?: { label: string }[]; fields?: Field[] };
}

/** Its value is under the name of its type. */
export type Answer = { field: { id: string }; type: string } & Record<string, unknown>;

/** Groups and matrices hold their questions, and a statement asks nothing. */
export const questionsIn = (fields: Field[] = []): Field[] =>
  fields.flatMap((field) => {
    if (field.properties?.fields) return questionsIn(field.properties.fields);
    return field.type === 'statement' ? [] : [field];
  });

export function answerValue(answer: Answer): unknown {
  const value = answer[answer.type];
  if (answer.type !== 'choice' && answer.type !== 'choices') return value;
  const { label, labels = [], other } = value as { label?: string; labels?: string[]; other?: string };
  return answer.type === 'choice' ? (other ?? label) : labels.concat(other ?? []);
}
