import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';

/** Asks each question at the terminal, and shows nothing of what is typed. */
export async function askHidden(questions: string[]): Promise<string[]> {
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: nowhere, terminal: true, historySize: 0 });
  const lines = terminal[Symbol.asyncIterator]();
  const answers: string[] = [];
  try {
    for (const question of questions) {
      process.stderr.write(question);
      const { done, value } = await lines.next();
      process.stderr.write('\n');
      if (done) throw new Error('Cancelled. Nothing was stored.');
      answers.push(value);
    }
    return answers;
  } finally {
    terminal.close();
  }
}
