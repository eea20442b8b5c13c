import { readyMade } from '../servers/ready-made.ts';
import { calling, lastPage, TOO_LARGE } from './ready-made-trial.ts';
import { flood, list, onBridge, said, serving, x } from './trial.ts';

const REPO = { owner: 'a', repo: 'b' };

/** The pages of a list of `total`, of which GitHub gives no more than `most`. */
const pages =
  (total: number, most: number, item: (at: number) => object, wrap = (items: object[]): object => items) =>
  ({ query }) => {
    const [size, end] = [Number(query.per_page), Math.min(total, most)];
    const start = (Number(query.page) - 1) * size;
    const items = list(Math.min(size, end - start), (at) => item(start + at));
    return Response.json(wrap(items), { headers: start + size < end ? { link: '<next>; rel="next"' } : {} });
  };

const largeChange = () =>
  readyMade('github', {
    'GET /repos/a/b/pulls/1/files': pages(30_000, 3000, (at) => ({ filename: `${at}`, patch: '+a' })),
  });

export const GITHUB_TRIALS = onBridge([
  ...Object.entries({ read_file: {}, commit_file: { branch: 'c', message: 'Fix', text: 'b', replace: 'a' } }).map(
    ([tool, input]) => ({
      name: `GitHub, a file of 160 MiB for ${tool}`,
      run: calling('github', tool, { ...REPO, path: 'a.log', ...input }, () => ({
        'GET /repos/a/b/contents/a.log': ({ headers }) =>
          headers.accept.includes('raw') ? new Response('a') : { path: 'a.log', encoding: 'none', size: TOO_LARGE },
      })),
      answer: /^error: a\.log is not a (UTF-8 )?text file of up to 16 MiB/,
    }),
  ),
  {
    name: 'GitHub, a directory of 10,000 entries',
    run: calling('github', 'read_file', { ...REPO, path: 'docs' }, () => {
      const tree = list(10_000, (at) => ({ type: 'blob', path: `${at}` }));
      return {
        'GET /repos/a/b/contents/docs': ({ headers }) =>
          headers.accept.includes('object') ? { sha: 't' } : tree.slice(0, 1000),
        'GET /repos/a/b/git/trees/t': { tree },
      };
    }),
    answer: /^result: \{"entries":"1000 items","nextOffset":1000\}$/,
  },
  {
    name: 'GitHub, a search with 10,000 matches',
    async run() {
      const matches = (items: object[]) => ({ total_count: 10_000, items });
      const github = await readyMade('github', {
        'GET /search/code': pages(10_000, 1000, () => ({ repository: {} }), matches),
      });
      return lastPage(github, 'search_code', 'files', { query: 'a', limit: 100 });
    },
    answer: /^result: 1000 in all, .*"incomplete":"GitHub gives only the first 1,000 matches/,
  },
  {
    name: 'GitHub, a list of 30,000 changed files',
    run: async () => lastPage(await largeChange(), 'list_changed_files', 'files', { ...REPO, number: 1, limit: 300 }),
    answer: /^result: 3000 in all, .*"incomplete":"GitHub gives only the first 3,000 files/,
  },
  {
    name: 'GitHub, a diff of 30,000 files',
    async run() {
      const github = await largeChange();
      let [diff, offset] = ['', 0];
      while (offset !== undefined) {
        const { text, nextOffset } = await github.call('read_diff', { ...REPO, number: 1, offset });
        [diff, offset] = [diff + text, nextOffset];
      }
      return `result: ${diff.match(/^### /gm).length} files, then ${diff.split('\n').at(-1)}`;
    },
    answer: /^result: 3000 files, then \[GitHub gives only the first 3,000 files\.\]$/,
  },
  {
    name: 'GitHub, an issue with 200 comments',
    run: calling('github', 'get_issue', { ...REPO, number: 1 }, () => ({
      'GET /repos/a/b/issues/1': { repository_url: 'a/b', labels: [], comments: 200 },
      'GET /repos/a/b/issues/1/comments': pages(200, 200, (at) => ({ body: `${at}` })),
    })),
    answer: /^result: .*"comments":"20 items","nextPage":2/,
  },
  {
    name: 'GitHub, a log with 200,000 characters before its error',
    run: calling('github', 'read_job_log', { ...REPO, job: 1 }, () => ({
      'GET /repos/a/b/actions/jobs/1/logs': new Response(`${x(200_000)}##[error]`),
    })),
    answer: /^result: \{"offset":180000,"text":"20009 characters"\}$/,
  },
  {
    name: 'GitHub, a log of 160 MiB',
    // On the bridge's provider, because the routes of testServer would hold the whole reply in memory.
    async run(setting) {
      const { readJobLog } = await import('../../servers/github/checks.ts');
      setting.provider.settings.intercept = () => new Response(flood(TOO_LARGE));
      return said(serving(setting, { tools: [readJobLog] }), 'read_job_log', { ...REPO, job: 1 });
    },
    answer: /^error: The log is larger than 16 MiB.*list_checks/,
  },
]);
