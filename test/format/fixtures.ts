import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const FOLDER = join(import.meta.dirname, 'fixtures');

export const FIXTURES = readdirSync(FOLDER).map((name) => ({
  name,
  ...JSON.parse(readFileSync(join(FOLDER, name), 'utf8')),
}));

/** Such as `connection grant`: a row's keys without their ids. */
export const kindOf = ({ pk, sk }) => [pk, sk].map((key) => key.split('#')[0]).join(' ');
