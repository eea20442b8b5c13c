import { execFileSync } from 'node:child_process';
import { rpc } from '../support/sign-in.ts';
import { answerOf, inProcess } from './trial.ts';
import { TRIALS } from './trials.ts';

const peakMb = () => Math.round(process.resourceUsage().maxRSS / 1024);

/** Client, bridge and provider share the process, so the figures include making the oversized input. */
async function measure(trial: (typeof TRIALS)[number]) {
  const setting = await inProcess();
  await rpc(setting, setting.accessToken, 'ping');
  const [peakBefore, cpuBefore, startedAt] = [peakMb(), process.cpuUsage(), performance.now()];
  const answer = await answerOf(trial, setting);
  const { user, system } = process.cpuUsage(cpuBefore);
  const figures = [performance.now() - startedAt, (user + system) / 1000, peakMb() - peakBefore];
  const verdict = trial.answer.test(answer) ? answer.slice(0, 3) : `WRONG ${answer.slice(0, 300)}`;
  console.log(figures.map((figure) => String(Math.round(figure)).padStart(8)).join(''), ` ${trial.name}: ${verdict}`);
}

const [first, second] = process.argv.slice(2);
if (first === '--measure') {
  await measure(TRIALS[Number(second)]);
  process.exit();
}
console.log('      ms  CPU ms  peak +MB');
for (const [index, { name }] of TRIALS.entries()) {
  if (first && !new RegExp(first).test(name)) continue;
  // A process each, because a peak never comes down.
  const line = String(
    execFileSync(process.execPath, [...process.execArgv, import.meta.filename, '--measure', `${index}`]),
  );
  process.stdout.write(line);
  if (line.includes('WRONG')) process.exitCode = 1;
}
