import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { openPlace, type Place, runCommand } from './command-trial.ts';
import { COMMAND_TRIALS } from './command-trials.ts';

describe('ten times a limit of a command gets a clear answer', () => {
  let place: Place;
  beforeAll(async () => {
    place = await openPlace();
  });
  afterAll(() => place?.close());

  it.each(COMMAND_TRIALS.filter(({ isSlow }) => !isSlow).map((trial) => [trial.name, trial]))(
    '%s',
    async (_, trial) => {
      expect((await runCommand(trial, place)).answer).toMatch(trial.answer);
    },
  );
});
