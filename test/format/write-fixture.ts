// node --conditions=drawbridge-source test/format/write-fixture.ts <name>
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { record } from './record.ts';

const [name] = process.argv.slice(2);
if (!name) throw new Error('Name the new fixture, such as format-1-webhooks.');
// Never over an old one: that is what deployments hold.
writeFileSync(join(import.meta.dirname, 'fixtures', `${name}.json`), `${JSON.stringify(await record(), null, 2)}\n`, {
  flag: 'wx',
});
