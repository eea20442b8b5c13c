import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { refresh } from '../support/sign-in.ts';
import { userAgent, walk } from '../support/user-agent.ts';
import { deploy, drawbridge, person, ROBOT, scratch, start } from './command.ts';
import { startProxy } from './proxy.ts';

let runner: Awaited<ReturnType<typeof deploy>>;
beforeAll(async () => {
  runner = await deploy('plain');
});
afterAll(() => runner?.stop());

const run = (line, { env }) => drawbridge(['run', runner.mcpUrl, ...line.split(' ')], { env });
const userOf = ({ stdout }) => JSON.parse(stdout).user;

it('signs in through the browser once, and keeps the tokens where only the user can read them', async () => {
  const alice = person();
  const first = await run('me', alice);
  expect([first.code, userOf(first)]).toEqual([0, 'alice']);

  const again = await drawbridge(['run', runner.origin.replace('http://', ''), 'noisy'], alice);
  expect(again).toEqual({ code: 0, stdout: 'the result\n', stderr: 'warning: from ctx.log\n' });
  expect(alice.links()).toHaveLength(1);
  expect([statSync(alice.file).mode & 0o777, statSync(dirname(alice.file)).mode & 0o777]).toEqual([0o600, 0o700]);
  expect(readdirSync(dirname(alice.file))).toEqual(['tokens.json']);
  expect(first.stderr).not.toContain(alice.saved().servers[runner.mcpUrl].accessToken);
});

it('prints the link where there is no browser, and ignores a callback that is not its own', async () => {
  const file = join(scratch(), 'elsewhere.json');
  const command = start(['run', runner.mcpUrl, 'me'], { env: { DRAWBRIDGE_TOKEN_FILE: file } });
  const [, link] = await command.printed(/(http\S+authorize\S+)\n/);
  const back = new URL(link).searchParams.get('redirect_uri');
  const agent = userAgent();
  expect((await agent.get(`${back}?code=x&state=other`)).status).toBe(400);

  const page = await agent.get(await walk(agent, await agent.get(link), 'bob', (to) => to.startsWith(back)));

  expect(page.text).toContain('You are signed in');
  expect([await command.ended, userOf(command.text)]).toEqual([0, 'bob']);
  expect(statSync(file).mode & 0o777).toBe(0o600);
});

it('says so when the user denies', async () => {
  expect(await run('me', person('deny'))).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/error: The sign-in was refused: .*\n$/),
  });
});

it('refreshes a refused token, signs in anew when the grant has ended, and steps up for a scope', async () => {
  const alice = person();
  await run('me', alice);
  alice.edit(runner.mcpUrl, { accessToken: 'refused' });
  expect([userOf(await run('me', alice)), alice.links().length]).toEqual(['alice', 1]);
  alice.edit(runner.mcpUrl, { accessToken: 'refused', refreshToken: 'ended' });
  expect([userOf(await run('me', alice)), alice.links().length]).toEqual(['alice', 2]);
  expect([(await run('purge', alice)).stdout, alice.links().length]).toEqual(['["admin","read"]\n', 3]);
});

it('keeps the sign-in through an outage of the token endpoint', async () => {
  const alice = person();
  const proxy = await startProxy(runner.origin, (request, forward) =>
    request.url.endsWith('/token') ? new Response('<html>down</html>', { status: 503 }) : forward(),
  );
  const signIn = { issuer: proxy.origin, clientId: 'c', accessToken: 'a', refreshToken: 'r', renewAt: 0 };
  const saved = { format: 1, servers: { [proxy.mcpUrl]: signIn } };
  mkdirSync(dirname(alice.file));
  writeFileSync(alice.file, JSON.stringify(saved));

  const { code, stderr } = await drawbridge(['run', proxy.mcpUrl, 'me'], alice);

  expect([code, stderr]).toEqual([
    1,
    'error: Could not renew the sign-in, which is kept: HTTP 503: not an OAuth reply\n',
  ]);
  expect([alice.saved(), alice.links()]).toEqual([saved, []]);
});

it('revokes and forgets at logout', async () => {
  const alice = person();
  await run('me', alice);
  const held = alice.saved().servers[runner.mcpUrl];
  expect((await drawbridge(['logout', runner.origin], alice)).code).toBe(0);
  expect(alice.saved().servers).toEqual({});
  expect((await refresh(runner, held)).body.error).toBe('invalid_grant');
});

it('uses client credentials from the environment, and stores nothing', async () => {
  const home = scratch();
  const { stdout } = await run('me', { env: { ...ROBOT, XDG_CONFIG_HOME: home } });
  expect([JSON.parse(stdout).api.id, readdirSync(home)]).toEqual(['service', []]);

  const wrong = await run('me', { env: { ...ROBOT, DRAWBRIDGE_CLIENT_SECRET: 'wrong-secret' } });
  expect(wrong).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^error: Could not sign in with DRAWBRIDGE_CLIENT_ID.*\n$/),
  });
  expect(wrong.stderr).not.toContain('wrong-secret');
});

it.each([
  [
    'echo --id 007 --tags a --no-dry-run',
    { code: 0, stdout: '{"id":"007","per_page":10,"dryRun":false,"tags":["a"]}\n' },
  ],
  ['regional --region Zürich', { code: 0, stdout: '{"region":"Zürich"}\n' }],
  ['prompts:get greet --who you', { code: 0, stdout: 'Hello, you\n' }],
  ['templates:list', { code: 0, stdout: 'notes://note/{id}\tnote\n' }],
  [
    'resources:read notes://inbox --json',
    { stdout: `${JSON.stringify({ contents: [{ uri: 'notes://inbox', text: 'two notes' }] }, null, 2)}\n` },
  ],
  ['ask', { code: 1, stderr: 'error: This needs to ask you something, and stdin is not a terminal.\n' }],
  ['fail', { code: 1, stdout: '', stderr: 'error: No such note\n' }],
  ['purge', { code: 1, stderr: expect.stringMatching(/^error: This needs scopes that were not granted: .*admin/) }],
])('runs %s at a URL', async (line, expected) => {
  expect(await run(line, { env: ROBOT })).toMatchObject(expected);
});

it('gives no credentials to a server that describes itself as another', async () => {
  const paths = [];
  const proxy = await startProxy(runner.origin, (request) => {
    paths.push(new URL(request.url).pathname);
    return Response.json({ resource: runner.mcpUrl, authorization_servers: [runner.origin] });
  });
  const { code, stderr } = await drawbridge(['run', proxy.mcpUrl, 'me'], { env: ROBOT });
  expect([code, paths]).toEqual([1, ['/.well-known/oauth-protected-resource/mcp']]);
  expect(stderr).toContain(`calls itself ${runner.mcpUrl}`);
});

it('leaves alone a token file that it cannot read', async () => {
  const file = join(scratch(), 'tokens.json');
  writeFileSync(file, '{"format":2}');
  const { code, stderr } = await run('me', { env: { DRAWBRIDGE_TOKEN_FILE: file } });
  expect([code, readFileSync(file, 'utf8')]).toEqual([1, '{"format":2}']);
  expect(stderr).toContain(`${file} is not a token file`);
});
