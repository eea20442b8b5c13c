import { API_TRIALS } from './api-trials.ts';
import { ARGUMENT_TRIALS } from './argument-trials.ts';
import { AWS_TRIALS } from './aws-trials.ts';
import { DETAIL_TRIALS } from './detail-trials.ts';
import { JOB_TRIALS } from './job-trials.ts';
import { LIFETIME_TRIALS } from './lifetime-trials.ts';
import { LINK_TRIALS } from './link-trials.ts';
import { MCP_TRIALS } from './mcp-trials.ts';
import { OAUTH_TRIALS } from './oauth-trials.ts';
import { PROVIDER_TRIALS } from './provider-trials.ts';
import { READING_TRIALS } from './reading-trials.ts';
import { READY_MADE_TRIALS } from './ready-made-trials.ts';
import { REFRESH_TRIALS } from './refresh-trials.ts';
import { SECRET_TRIALS } from './secret-trials.ts';
import { SOCKET_TRIALS } from './socket-trials.ts';
import { STORE_TRIALS } from './store-trials.ts';
import { TOOLING_TRIALS } from './tooling-trials.ts';

export const TRIALS = [
  ...OAUTH_TRIALS,
  ...LIFETIME_TRIALS,
  ...MCP_TRIALS,
  ...ARGUMENT_TRIALS,
  ...PROVIDER_TRIALS,
  ...SOCKET_TRIALS,
  ...API_TRIALS,
  ...DETAIL_TRIALS,
  ...READING_TRIALS,
  ...STORE_TRIALS,
  ...JOB_TRIALS,
  ...LINK_TRIALS,
  ...REFRESH_TRIALS,
  ...AWS_TRIALS,
  ...SECRET_TRIALS,
  ...TOOLING_TRIALS,
  ...READY_MADE_TRIALS,
];
