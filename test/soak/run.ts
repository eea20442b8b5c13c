import { parseArgs } from 'node:util';
import { soak } from './soak.ts';

const count = (usual: number) => ({ type: 'string', default: String(usual) }) as const;
const { values } = parseArgs({ options: { users: count(200), rounds: count(5), 'at-once': count(4) } });
const [users, rounds, atOnce] = [values.users, values.rounds, values['at-once']].map(Number);
if (![users, rounds, atOnce].every((value) => Number.isInteger(value) && value > 0)) {
  console.error('--users, --rounds and --at-once take whole numbers above 0.');
  process.exit(2);
}

process.env.AWS_EC2_METADATA_DISABLED = 'true';
const report = await soak({ users, rounds, atOnce, tokenSeconds: 30 });
console.log({ ...report, seconds: Math.round(process.uptime()) });
process.exitCode = report.problems.length > 0 ? 1 : 0;
