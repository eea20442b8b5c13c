import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Makes `folder` serve what `fixture` does, so that a command's state lands outside the checkout. */
export function reexportServer(fixture: string, folder: string) {
  for (const file of ['auth.ts', 'server.ts']) {
    writeFileSync(join(folder, file), `export { default } from ${JSON.stringify(join(fixture, file))};`);
  }
}
