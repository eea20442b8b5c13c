import { defineConfig } from 'vitest/config';
import usual from '../../vitest.config.ts';

const INSTALL_TIME = 20 * 60_000;

// Apart from `npm test`, because these install from the registry and take minutes.
export default defineConfig({
  ...usual,
  test: {
    ...usual.test,
    include: ['test/package/*.test.ts'],
    exclude: [],
    globalSetup: 'test/package/pack.ts',
    fileParallelism: false,
    testTimeout: INSTALL_TIME,
    hookTimeout: INSTALL_TIME,
  },
});
