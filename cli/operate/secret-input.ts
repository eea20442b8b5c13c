import { SECOND } from '../../lib/common/clock.ts';
import { isRecord } from '../../lib/common/is-record.ts';
import { withoutInvisibles } from '../../lib/common/saved-text.ts';
import { parseCredentials } from '../../lib/secrets/secret-texts.ts';
import type { Variables } from '../../local/credentials.ts';
import { askHidden } from '../io/ask.ts';
import { parseJsonValue } from '../io/json-value.ts';
import { readText } from '../io/read-text.ts';
import { parseEnvFile } from '../project/env-file.ts';
import { APP_FIELDS, type Field } from './secret-fields.ts';
import { assignedNames, isUsualName, namesShown } from './secret-names.ts';

/** Secrets Manager's limit for the whole secret. */
export const MAX_SECRET_BYTES = 64 * 1024;

export interface Value {
  field: Field;
  value: string;
  /** Where it came from, for the operator. */
  source: string;
}

const OR_QUOTE = 'If the secret itself looks like that, put it in quotes.';

/** A secret as it was pasted, less any spaces and quotes round it. */
const tidy = (text = ''): string =>
  withoutInvisibles(text)
    .trim()
    .replace(/^(["'])(.*)\1$/s, '$2')
    .trim();

const valuesOf = (fields: Field[], source: string, read: (field: Field, at: number) => string | undefined): Value[] =>
  fields.map((field, at) => ({ field, value: tidy(read(field, at)), source })).filter(({ value }) => value);

export const fromVariables = (fields: Field[], variables: Variables): Value[] =>
  fields.flatMap((field) => valuesOf([field], field.variable, () => variables[field.variable]));

/** An empty answer takes the variable, if it is set, and otherwise keeps what is stored. */
export async function fromPrompt(fields: Field[], variables: Variables): Promise<Value[]> {
  const fallback = ({ variable }: Field): string => (variables[variable] ? `takes ${variable}` : 'changes nothing');
  const answers = await askHidden(fields.map((field) => `The ${field.label} (hidden; Enter ${fallback(field)}): `));
  for (const answer of answers) {
    if (assignedNames(answer).some(isUsualName)) throw new Error(`Type the value alone, not NAME=value. ${OR_QUOTE}`);
    if (/^\s*(-----BEGIN [^-]*-----|\{)\s*$/.test(answer)) throw new Error('The prompt takes one line. Pipe this in.');
  }
  return fields.flatMap((field, at) =>
    tidy(answers[at]) ? valuesOf([field], 'the prompt', () => answers[at]) : fromVariables([field], variables),
  );
}

export async function readStdin(): Promise<string> {
  const hint = setTimeout(
    () => console.error('Waiting for stdin. To read variables instead, give --from-env.'),
    3 * SECOND,
  );
  return (await readText(process.stdin, 'The input', MAX_SECRET_BYTES).finally(() => clearTimeout(hint))).trim();
}

/** `.env` lines. `note` hears of those that set none of `offered`. */
function fromAssignments(text: string, offered: Field[], note: (line: string) => void): Value[] {
  const wanted = offered.map(({ variable }) => variable);
  const assigned = assignedNames(text);
  const variables = assigned.some((name) => wanted.includes(name)) ? parseEnvFile(text, 'The input') : {};
  const values = fromVariables(offered, variables).map((value) => ({ ...value, source: 'stdin' }));
  const ignored = (values.length > 0 ? Object.keys(variables) : assigned).filter((name) => !wanted.includes(name));
  const own = `A secret for your tools is stored with "drawbridge secret set ${ignored.find(isUsualName) ?? 'NAME'}".`;
  if (values.length === 0) {
    const instead = ignored.length > 0 ? ` It sets ${namesShown(ignored)}. ${own} ${OR_QUOTE}` : '';
    throw new Error(`The input sets none of ${wanted.join(', ')}, so nothing was stored.${instead}`);
  }
  if (ignored.length > 0) note(`Ignored ${namesShown(ignored)}. ${own}`);
  return values;
}

function fromJson(text: string, asked: Field[], offered: Field[]): Value[] {
  let json: unknown;
  try {
    json = parseJsonValue({ text, origin: 'stdin' });
  } catch (error) {
    throw new Error(`The input is not a JSON object: ${(error as Error).message}`);
  }
  // Google's console saves an app's credentials under `web`.
  const credentials = parseCredentials(JSON.stringify(isRecord(json) ? (json.web ?? json) : {}));
  const values = valuesOf(offered, 'stdin', (field) => field.read(credentials) ?? field.readPasted?.(credentials));
  if (values.length > 0) return values;
  throw new Error(`The JSON has no ${asked.map(({ path }) => path).join(' or ')}.`);
}

/** JSON, `.env` lines, or a line for each of `asked`. With one line too few, the first field is left as it is. */
export function fromText(input: string, asked: Field[], offered: Field[], note: (line: string) => void): Value[] {
  const text = withoutInvisibles(input).trim();
  if (/^(\{|(```|\/[/*]|#)[^=]*?(^|json|\*\/)\s*\{)/m.exec(text)?.index === 0) return fromJson(text, asked, offered);
  if (assignedNames(text).length > 0) return fromAssignments(text, offered, note);
  const lines = text.split(/[\r\n]/).filter((line) => line.trim());
  if (lines.some((line) => /^\s*(```|(#|\/\/) )/.test(line)))
    throw new Error('Remove the comment or Markdown fence from the input.');
  if (lines.length <= asked.length) return valuesOf(asked.slice(-lines.length), 'stdin', (_, at) => lines[at]);
  const expected = asked.length === APP_FIELDS.length ? 'the client id on one and the secret on the next' : 'one';
  throw new Error(`The input has ${lines.length} lines. Expected ${expected}.`);
}

/** `.env` lines, or else all of the text as one secret, which may be a key file or JSON. */
export function fromWholeText(input: string, fields: Field[], note: (line: string) => void): Value[] {
  const text = withoutInvisibles(input).trim();
  const isNamed = (name: string): boolean => isUsualName(name) || fields.some(({ variable }) => variable === name);
  if (!/^["'{]/.test(text) && assignedNames(text).some(isNamed)) return fromAssignments(text, fields, note);
  if (fields.length === 1) return valuesOf(fields, 'stdin', () => text);
  throw new Error('For several secrets, the input must be NAME=value lines.');
}
