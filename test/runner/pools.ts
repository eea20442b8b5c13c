import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { createPool } from '../../local/lambda/pool.ts';

/** Makes pools of a function whose handler is `body`, with their code in `folder`. */
export function poolsIn(folder: string) {
  const runtime = join(folder, 'runtime.mjs');
  buildSync({ entryPoints: ['local/lambda/runtime.ts'], outfile: runtime, format: 'esm' });
  const pools = [];

  function poolOf(body, { max, top = '', ...settings } = {}) {
    const file = join(folder, `${pools.length}.cjs`);
    writeFileSync(
      file,
      `const id = crypto.randomUUID(); ${top}; exports.handler = async (event, context) => { ${body} };`,
    );
    const output = [];
    const code = {
      name: 'probe',
      arn: 'arn',
      file,
      exportName: 'handler',
      runtime,
      timeoutSeconds: 100,
      memoryMb: 128,
    };
    const pool = createPool({ ...code, environment: {}, ...settings }, (_stream, text) => output.push(text), max);
    pools.push(pool);
    return { ...pool, output, call: async (event = {}, options) => JSON.parse(await pool.invoke(event, options)) };
  }

  return { poolOf, pools };
}
