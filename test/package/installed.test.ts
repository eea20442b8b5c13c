import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, inject, it, onTestFinished } from 'vitest';
import { startProvider } from '../support/provider.ts';
import { callTool, signIn } from '../support/sign-in.ts';
import { writeAuth, writeServer } from './first-server.ts';
import { run, startDev } from './shell.ts';

const { scratch, repository, tarball } = inject('package');
const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8'));

describe.each([
  { from: 'tarball', source: tarball, passedOn: /^file:vendor\/mcp-drawbridge-.*\.tgz$/ },
  { from: 'git', source: `git+file://${repository}`, passedOn: /^git\+file:.*\/repository#[\da-f]{40}$/ },
])('installed into an empty folder, from $from', ({ from, source, passedOn }) => {
  const project = join(scratch, from);

  beforeAll(async () => {
    mkdirSync(project);
    await run(project, 'npm', 'install', '--prefix', project, source);
  });

  it('imports every export path on the machine’s own Node', async () => {
    const { name, exports } = readJson(repository, 'package.json');
    const paths = Object.keys(exports).filter((path) => !path.endsWith('.json'));
    const script = `for (const path of ${JSON.stringify(paths)}) await import('${name}' + path.slice(1));
      console.log(process.execPath, process.version);`;

    const node = await run(project, 'node', '--input-type=module', '-e', script);

    console.log(`Ran on ${node}`);
    expect(node).toMatch(/ v\d+/);
    expect(node).not.toContain('node_modules');
  });

  it('serves a server written there: a user signs in, calls a tool, and is removed', async () => {
    const provider = await startProvider();
    onTestFinished(provider.stop);
    writeAuth(project, provider.url);
    writeServer(project);
    const dev = await startDev(project, ['npx', '--no', 'drawbridge', 'dev', '.', '--port', '0'], provider.env);

    const { accessToken } = await signIn(dev, { user: 'ada' });
    const { body } = await callTool(dev, accessToken, 'greet', { word: 'Hello' });

    expect(body.result.content).toEqual([{ type: 'text', text: 'Hello, ada' }]);
    expect(await run(project, 'npx', '--no', 'drawbridge', 'users', 'remove', 'ada', '--local')).toContain(
      'revoked too',
    );
    expect((await callTool(dev, accessToken, 'greet', { word: 'Hello' })).status).toBe(401);
  });

  it('passes on to a new project where it came from', async () => {
    await run(project, 'npx', '--no', '--', 'drawbridge', 'init', 'next', '--provider', 'slack', '--no-install');

    const dependency = readJson(project, 'next/package.json').dependencies['mcp-drawbridge'];

    expect(dependency).toMatch(passedOn);
    if (from === 'git') return;
    const list = async (file: string) => (await run(join(project, 'next'), 'tar', '-tzf', file)).split('\n').sort();
    expect(await list(dependency.replace('file:', ''))).toEqual(await list(tarball));
  });

  it('works as a construct in the user’s own CDK app, with their settings for the tools', async () => {
    const folder = join(project, 'src', 'my acme');
    mkdirSync(folder, { recursive: true });
    writeAuth(folder, 'https://acme.example');
    writeServer(folder);
    writeFileSync(
      join(project, 'app.mjs'),
      `import { App, Stack } from 'aws-cdk-lib';
       import { Bucket } from 'aws-cdk-lib/aws-s3';
       import { Drawbridge } from 'mcp-drawbridge/cdk';
       const app = new App({ outdir: 'cdk.out' });
       const stack = new Stack(app, 'Mine');
       const bucket = new Bucket(stack, 'Files');
       const tools = { environment: { BUCKET: bucket.bucketName }, memorySize: 1024 };
       bucket.grantRead(new Drawbridge(stack, 'Acme', { folder: 'src/my acme', stage: 'prod', tools }));
       app.synth();`,
    );

    await run(project, 'node', 'app.mjs');

    const resources = Object.values(readJson(project, 'cdk.out/Mine.template.json').Resources);
    const withBucket = resources.filter(({ Properties }) => Properties?.Environment?.Variables.BUCKET);
    expect(withBucket).toMatchObject([
      { Properties: { MemorySize: 1024 }, Metadata: { 'drawbridge:function': 'mcp' } },
    ]);
    expect(resources.filter((resource) => JSON.stringify(resource).includes('s3:GetObject'))).toHaveLength(1);
  });
});
