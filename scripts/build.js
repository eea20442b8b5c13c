// Plain JavaScript, because npm runs this on the installing machine's own Node.
import { execSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';

rmSync('dist', { recursive: true, force: true });
// `npm run typecheck` checks the types, and `npm ci` need not wait for that.
execSync('tsc --project tsconfig.build.json --noCheck', { stdio: 'inherit' });
chmodSync('dist/cli/main.js', 0o755);
