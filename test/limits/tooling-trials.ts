import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { setTimeout as wait } from 'node:timers/promises';
import { createTraces } from '../../cli/try/traces.ts';
import { ownModule } from '../../infra/bundling/own-files.ts';
import { TRACE_MARK } from '../../local/lambda/trace-report.ts';
import { listenOnLoopback } from '../../local/loopback.ts';
import { inFolder, list, onBridge, throwing } from './trial.ts';

export const TOOLING_TRIALS = onBridge([
  {
    name: "dev's page: 5,000 requests of a call, and then 1,000 calls",
    run() {
      const traces = createTraces();
      const record = (trace: string, id: string) =>
        traces.record(TRACE_MARK + JSON.stringify({ trace, request: { id, url: '' }, credentials: [] }), () => []);
      for (const id of list(5000, String)) record('large', id);
      const { requests, isCut } = traces.read('large');
      const calls = list(1000, String).filter((trace) => record(trace, 'one'));
      const kept = calls.filter((trace) => traces.read(trace).requests.length > 0);
      return `cut: ${isCut} at ${requests.length}, and ${kept.length} calls from ${kept[0]}`;
    },
    answer: /^cut: true at 500, and 100 calls from 900$/,
  },
  {
    name: '10,000 different warnings',
    run() {
      const script = `import { warnOnce } from ${JSON.stringify(ownModule('lib/common/warn'))};
        for (let at = 1; at <= 10_000; at++) warnOnce('slip ' + at);`;
      const lines = String(spawnSync(process.execPath, ['--input-type=module', '-e', script]).stderr)
        .trim()
        .split('\n');
      return `cut: ${lines.slice(-2).join(', ')}`;
    },
    answer: /^cut: Warning: slip 1000, Warning: after 1000 warnings, no more are shown$/,
  },
  {
    name: 'bundling: versions of packages nested 120 deep',
    run: throwing(() =>
      inFolder(async (folder) => {
        const { packageTree } = await import('../../infra/bundling/packages/tree.ts');
        // As pnpm lays them out. Each needs another version of the one that needs it.
        const nameOf = (at: number) => (at % 2 ? 'odd' : 'even');
        for (let at = 0; at < 240; at++) {
          const [root, next] = [join(folder, `${at}`), nameOf(at + 1)];
          mkdirSync(join(root, 'node_modules'), { recursive: true });
          writeFileSync(join(root, 'package.json'), JSON.stringify({ dependencies: { [next]: '*' } }));
          symlinkSync(join(folder, `${at + 1}`), join(root, 'node_modules', next));
        }
        packageTree([{ name: 'even', root: join(folder, '0') }], { seen: [], whole: [] });
      }),
    ),
    answer: /^throws: (odd|even) needs a version of (even|odd) that would be nested more than 12 deep/,
  },
  {
    name: 'bundling: 320 cached catalogues',
    run: () =>
      inFolder((folder) => {
        const [cache, workshop, spec] = ['cache', 'workshop.json', 'api.graphql'].map((name) => join(folder, name));
        mkdirSync(cache);
        for (const name of list(320, (at) => [`old${at}.json`, `old${at}.catalogue`]).flat()) {
          writeFileSync(join(cache, name), '');
          utimesSync(join(cache, name), 0, Number.parseInt(name.slice(3), 10));
        }
        writeFileSync(spec, 'type Query { me: String }');
        writeFileSync(workshop, JSON.stringify({ cache, sources: { 'api.graphql': spec } }));
        const input = JSON.stringify({ workshop, roots: [spec], target: join(folder, 'out'), rules: {} });
        execFileSync(process.execPath, [ownModule('infra/bundling/apis/compiler')], { input });
        const kept = readdirSync(cache).filter((name) => name.endsWith('.catalogue'));
        return `kept: ${kept.length}, of which ${kept.filter((name) => !name.startsWith('old')).length} is new`;
      }),
    answer: /^kept: 32, of which 1 is new$/,
    isSlow: true,
  },
  {
    name: 'bundling: an npm that takes 3,000 s to fetch an add-on',
    run: throwing(() =>
      inFolder(async (folder) => {
        const { variantsFor } = await import('../../infra/bundling/packages/variants.ts');
        writeFileSync(join(folder, 'npm'), '#!/bin/sh\nexec sleep 3000\n', { mode: 0o755 });
        writeFileSync(
          join(folder, 'package.json'),
          JSON.stringify({ optionalDependencies: { 'slow-linux-arm64': '1' } }),
        );
        process.env.PATH = folder + delimiter + process.env.PATH;
        variantsFor(folder, 'arm64');
      }),
    ),
    answer: /^throws: Lambda needs slow-linux-arm64@1, which npm could not fetch/,
    isSlow: true,
    isIdle: true,
  },
  {
    name: 'dev: a CDK app that takes 1,200 s',
    run: () =>
      inFolder(async (folder) => {
        const { tryApp } = await import('../../local/app/run-app.ts');
        const script = join(folder, 'app.ts');
        writeFileSync(script, 'setTimeout(() => {}, 1_200_000);');
        return `warns: ${(await tryApp({ project: folder, script }, {}, folder)).problem}`;
      }),
    answer: /^warns: .*within 120 s/,
    isSlow: true,
    isIdle: true,
  },
  {
    name: 'dev: 20,000 calls at once that never end',
    run: () =>
      inFolder(async (folder) => {
        const { poolsIn } = await import('../runner/pools.ts');
        const pool = poolsIn(folder).poolOf("console.log('began'); await new Promise((done) => setTimeout(done, 1e6))");
        const began = () => pool.output.join('').split('began').length - 1;
        let refused = 0;
        for (let count = 0; count < 20_000; count++) {
          pool.call({}, { isLong: true }).catch(({ status }) => (refused += Number(status === 429)));
        }
        while (began() < 20_000 - 2000 - refused) await wait(100);
        await pool.stop();
        return `429: for ${refused}, after ${began()} instances`;
      }),
    answer: /^429: for 17936, after 64 instances$/,
    isSlow: true,
  },
  {
    name: 'deploy: a server that always hangs up',
    async run() {
      const { linkedApps } = await import('../../cli/deploy/deployed.ts');
      const { port, servers, close } = await listenOnLoopback(0);
      const began = performance.now();
      for (const server of servers) server.on('request', ({ socket }) => socket.destroy());
      const apps = await linkedApps(new URL(`http://127.0.0.1:${port}/mcp`)).finally(close);
      return `ends: with ${apps.length} apps after ${Math.round((performance.now() - began) / 1000)} s`;
    },
    answer: /^ends: with 0 apps after [67]\d s$/,
    isSlow: true,
    isIdle: true,
  },
]);
