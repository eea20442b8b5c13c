import { describe, expect, it } from 'vitest';
import { readyMade } from './ready-made.ts';

const app = { owner: 'acme', repo: 'app' };
const file = (content, encoding = 'base64') => ({
  type: 'file',
  path: 'a',
  encoding,
  content: Buffer.from(content).toString('base64'),
  html_url: 'https://github.com/a',
});

describe("the GitHub server's files", () => {
  it('reads a long file in pieces, whatever its name', async () => {
    const text = `${'é'.repeat(40_000)}end`;
    const github = await readyMade('github', { 'GET /repos/acme/app/contents/{+path}': file(text) });
    const first = await github.call('read_file', { ...app, path: '/docs/a #1?.md', ref: 'fix/x' });
    expect(github.requests[0]).toMatchObject({
      path: '/repos/acme/app/contents/docs/a%20%231%3F.md',
      query: { ref: 'fix/x' },
    });
    expect(first.text).toBe(text.slice(0, 40_000));
    expect(await github.call('read_file', { ...app, path: 'a', offset: first.nextOffset })).toEqual({
      path: 'a',
      text: 'end',
    });
  });

  it.each([undefined, '/', '.', './'])('lists the top directory for the path %j', async (path) => {
    const github = await readyMade('github', {
      'GET /repos/acme/app/contents': [{ type: 'dir', path: 'src', size: 0, sha: 'x' }],
    });
    expect(await github.call('read_file', { ...app, path })).toEqual({
      entries: [{ type: 'dir', path: 'src', size: 0 }],
    });
  });

  it.each([file('PNG\0'), { ...file('', 'none'), size: 2e7 }])(
    'gives a link in place of a binary or large file',
    async (entry) => {
      const github = await readyMade('github', { 'GET /repos/acme/app/contents/a': entry });
      expect(await github.refusal('read_file', { ...app, path: 'a' })).toContain('https://github.com/a');
    },
  );

  it('does not let a path leave the repository', async () => {
    const github = await readyMade('github');
    expect(await github.refusal('read_file', { ...app, path: '../../../../user/keys' })).toContain('not valid');
    expect(github.requests).toEqual([]);
  });

  it('reads a file of over 1 MB, and one in UTF-16', async () => {
    const github = await readyMade('github', {
      'GET /repos/acme/app/contents/big': ({ headers }) =>
        headers.accept.includes('raw') ? new Response('Large') : { ...file('', 'none'), size: 2e6 },
      'GET /repos/acme/app/contents/wide': file(Buffer.from('\ufeffWide', 'utf16le')),
    });
    expect((await github.call('read_file', { ...app, path: 'big' })).text).toBe('Large');
    expect((await github.call('read_file', { ...app, path: 'wide' })).text).toBe('Wide');
  });

  it('lists a directory beyond the 1,000 entries at which GitHub stops', async () => {
    const tree = Array.from({ length: 1001 }, (_, index) => ({ type: 'blob', path: `${index}.md`, size: 1 }));
    const github = await readyMade('github', {
      'GET /repos/acme/app/contents/docs': ({ headers }) =>
        headers.accept.includes('object') ? { sha: 't' } : tree.slice(1),
      'GET /repos/acme/app/git/trees/t': { tree },
    });
    const { nextOffset: offset } = await github.call('read_file', { ...app, path: 'docs' });
    expect(await github.call('read_file', { ...app, path: 'docs', offset })).toEqual({
      entries: [{ type: 'file', path: 'docs/1000.md', size: 1 }],
    });
  });

  it('commits a change to the version that it read, and overwrites no file with a new one', async () => {
    const github = await readyMade('github', {
      'GET /repos/acme/app/contents/a': { ...file('one two'), sha: 'old' },
      'PUT /repos/acme/app/contents/a': ({ body }) =>
        body.sha
          ? { commit: { sha: 'c', html_url: 'u' } }
          : Response.json({ message: '"sha" wasn\'t supplied.' }, { status: 422 }),
    });
    const change = { ...app, branch: 'fix', path: 'a', message: 'Count', text: '2' };
    expect(await github.call('commit_file', { ...change, replace: 'two' })).toEqual({ sha: 'c', url: 'u' });
    expect(github.requests[1].body).toEqual({ branch: 'fix', message: 'Count', sha: 'old', content: btoa('one 2') });
    expect(await github.refusal('commit_file', change)).toContain('a exists');
  });

  it('says when GitHub has cut even the tree of a directory', async () => {
    const tree = Array(1000).fill({ type: 'blob', path: 'a' });
    const github = await readyMade('github', {
      'GET /repos/acme/app/contents/docs': ({ headers }) => (headers.accept.includes('object') ? { sha: 't' } : tree),
      'GET /repos/acme/app/git/trees/t': { tree, truncated: true },
    });
    expect((await github.call('read_file', { ...app, path: 'docs' })).incomplete).toContain('only 1000 of');
  });
});
