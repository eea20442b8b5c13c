import { expect, it } from 'vitest';
import { soak } from './soak.ts';

it('a short soak fails no request, signs nobody out and shows each user their own data', async () => {
  const report = await soak({ users: 6, rounds: 3, atOnce: 2, tokenSeconds: 20 });
  expect(report).toMatchObject({ users: 6, signIns: 8, calls: 44, problems: [] });
  expect(report.providerRefreshes).toBeGreaterThan(0);
}, 240_000);
