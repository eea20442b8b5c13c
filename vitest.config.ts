import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  // `mcp-drawbridge` means this checkout's source, not a build of it.
  ssr: { resolve: { conditions: ['drawbridge-source', 'node'] } },
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/package/**'],
    // Many test files start a runner, which can keep two processors busy but mostly waits.
    maxWorkers: Math.max(2, Math.floor(availableParallelism() / 2)),
    testTimeout: 60_000,
    hookTimeout: 120_000,
    env: {
      AWS_EC2_METADATA_DISABLED: 'true',
      AWS_ACCESS_KEY_ID: 'local',
      AWS_SECRET_ACCESS_KEY: 'local',
      AWS_REGION: 'us-east-1',
      CDK_DISABLE_CLI_TELEMETRY: 'true',
    },
  },
});
