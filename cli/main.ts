#!/usr/bin/env node
import { Command, InvalidArgumentError } from 'commander';
import { addClientCommands } from './client-commands.ts';
import type { DevOptions } from './dev.ts';
import { addInitCommand } from './init/command.ts';
import { addOperatorCommands } from './operate/commands.ts';

function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text.trim()) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('A port is a whole number up to 65535; 0 picks a free one.');
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

// Each command's code is loaded by its action, so that none pays for another's dependencies.
const program = new Command('drawbridge').description('Turns any OAuth 2.0 API into a hosted MCP server on AWS');

program
  .command('dev')
  .description('run a server on this machine, as it would run on AWS')
  .argument('[folder]', 'the folder with auth.ts and server.ts (default: the demo)')
  .option('-p, --port <n>', 'the port to listen on', parsePort, 3000)
  .option(
    '-e, --env <NAME[=value]>',
    'a variable for the functions; with no value, from the environment or .env',
    collect,
  )
  .addHelpText('after', '\nExample:\n  drawbridge dev servers/github --port 8787')
  .action(async (folder: string | undefined, options: DevOptions) => (await import('./dev.ts')).dev(folder, options));

addClientCommands(program);
addInitCommand(program);
addOperatorCommands(program);

try {
  await program.parseAsync();
} catch (error) {
  console.error(`error: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 1;
}
