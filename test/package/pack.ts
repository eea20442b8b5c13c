import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';

const CHECKOUT = join(import.meta.dirname, '../..');

/** Commits the working tree to a repository of its own, and packs it there, so that this checkout is left alone. */
export default function setup({ provide }: TestProject) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'drawbridge-package-')));
  const repository = join(scratch, 'repository');
  const inRepository = (command: string, ...args: string[]) =>
    execFileSync(command, args, { cwd: repository, encoding: 'utf8' });

  const files = execFileSync('git', ['ls-files', '-z', '-co', '--exclude-standard'], {
    cwd: CHECKOUT,
    encoding: 'utf8',
  });
  for (const file of files.split('\0')) {
    if (file && existsSync(join(CHECKOUT, file))) cpSync(join(CHECKOUT, file), join(repository, file));
  }
  inRepository('git', 'init', '--quiet', '--initial-branch=main');
  inRepository('git', 'add', '.');
  const author = ['user.name=Test', 'user.email=test@example.com', 'commit.gpgsign=false'].flatMap((one) => [
    '-c',
    one,
  ]);
  inRepository('git', ...author, 'commit', '--quiet', '-m', 'The working tree');
  symlinkSync(join(CHECKOUT, 'node_modules'), join(repository, 'node_modules'));
  const name = inRepository('npm', 'pack', '--loglevel=error', '--pack-destination', scratch).trim().split('\n').at(-1);

  provide('package', { scratch, repository, tarball: join(scratch, name) });
  return () => {
    if (process.env.KEEP_INSTALLS) console.error(`The installs are kept in ${scratch}`);
    else rmSync(scratch, { recursive: true, force: true });
  };
}
