import { stripVTControlCharacters } from 'node:util';
import { defineTool, tool, UserError } from 'mcp-drawbridge';
import { ApiResponseError } from 'mcp-drawbridge/providers';
import { listArguments, listPage, textPage } from 'mcp-drawbridge/reading';
import * as z from 'zod';
import { pagesOf } from './lists.ts';
import { repository } from './repositories.ts';

const COMMIT = '/repos/{owner}/{repo}/commits/{+ref}';
const TAIL_CHARACTERS = 20_000;
const MAX_LOG_BYTES = 16 * 1024 * 1024;
const TOO_LARGE = 'The log is larger than 16 MiB, the most that can be read. list_checks gives its URL, for the user.';

interface CheckRun {
  id: number;
  name: string;
  status: string;
  conclusion: string | null;
  html_url: string | null;
  app: { slug?: string } | null;
  output: { title: string | null };
}

interface Status {
  context: string;
  state: string;
  description: string | null;
  target_url: string | null;
}

export const listChecks = defineTool(
  {
    name: 'list_checks',
    title: 'List CI results',
    description: "Lists a commit's CI checks and statuses. read_job_log takes the job of a GitHub Actions check.",
    schema: z.object({
      ...repository,
      ref: z.string().min(1).describe("A branch, tag or commit, such as a pull request's headSha"),
      ...listArguments({ default: 50 }),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ limit, cursor, ...params }, { api }) => {
    const runs = pagesOf(api, `${COMMIT}/check-runs`, { params }, ({ check_runs }: { check_runs: CheckRun[] }) =>
      check_runs.map(({ id, name, status, conclusion, output, app, html_url }) => ({
        name,
        result: conclusion ?? status,
        summary: output.title ?? undefined,
        job: app?.slug === 'github-actions' ? Number(/\/job\/(\d+)/.exec(html_url ?? '')?.[1] ?? id) : undefined,
        url: html_url,
      })),
    );
    // Many CI services report through this older API alone.
    const statuses = pagesOf(api, `${COMMIT}/status`, { params }, (found: { statuses: Status[] }) =>
      found.statuses.map(({ context, state, description, target_url }) => ({
        name: context,
        result: state,
        summary: description ?? undefined,
        url: target_url,
      })),
    );
    const { items, nextCursor } = await listPage<object>({ limit, cursor }, runs, statuses);
    return tool.json({ checks: items, nextCursor });
  },
);

export const readJobLog = defineTool(
  {
    name: 'read_job_log',
    title: 'Read a CI log',
    description: 'Reads the log of a GitHub Actions job, from shortly before its first error, or else near its end.',
    schema: z.object({
      ...repository,
      job: z.int().positive().describe("From list_checks, or the number after /job/ in the job's URL"),
      offset: z.int().min(0).optional().describe('Where to read from: 0 for the start, or a nextOffset'),
    }),
    annotations: { readOnlyHint: true },
  },
  async ({ offset, ...params }, { api }) => {
    const raw = await api
      .get<string>('/repos/{owner}/{repo}/actions/jobs/{job}/logs', {
        params,
        responseType: 'text',
        maxBytes: MAX_LOG_BYTES,
      })
      .catch((error) => {
        // The usual advice is to ask for less, but a log comes only whole.
        const isTooLarge = error instanceof ApiResponseError && error.message.includes(`larger than ${MAX_LOG_BYTES}`);
        throw isTooLarge ? new UserError(TOO_LARGE) : error;
      });
    const log = stripVTControlCharacters(raw).replace(/^\d{4}-[\d-]+T[\d:.]+Z /gm, '');
    const failure = log.indexOf('##[error]');
    const start = offset ?? Math.max(0, (failure < 0 ? log.length : failure) - TAIL_CHARACTERS);
    return tool.json({ offset: start, ...textPage(log, start) });
  },
);
