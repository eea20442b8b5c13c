import { Command, CommanderError } from 'commander';
import type { Described } from '../../lib/mcp/content.ts';
import type { ListedPrompt } from '../../lib/mcp/in-process.ts';
import type { JsonSchema } from '../../lib/mcp/schema.ts';
import { messageOf, printable } from '../printable.ts';
import { writeAll } from '../stdout.ts';
import { addFlags, kebabCase, SETTINGS, type Settings } from './flags.ts';
import { printJson, printPrompt, printResource, printRows, printToolResult } from './results.ts';
import { argumentsOf } from './shape.ts';
import { type Target, type Terminal, tell } from './terminal.ts';
import { valueReader } from './value-source.ts';

export interface Program {
  /** All that is typed before the tool's name. */
  name: string;
  description?: string;
  version?: string;
  /** Where `@file` is looked for. */
  folder: string;
  terminal: Terminal;
}

type Call = (input: Record<string, unknown>, settings: Settings) => Promise<void>;

const VALUES_HELP = 'A value may be @file, or - for stdin. Write @@ for a leading @.';

const schemaOfPrompt = ({ arguments: args = [] }: ListedPrompt): JsonSchema => ({
  properties: Object.fromEntries(args.map(({ name, description }) => [name, { type: 'string', description }])),
  required: args.filter(({ required }) => required).map(({ name }) => name),
});

/** Runs one command line against a server, and gives the exit code. */
export async function runProgram(open: () => Promise<Target>, args: string[], program: Program): Promise<number> {
  const { terminal } = program;
  let help = '';
  const root = new Command(program.name).exitOverride().configureOutput({
    writeOut(text) {
      help += printable(text);
    },
    writeErr: (text) => terminal.stderr.write(printable(text)),
  });
  try {
    await addCommands(root, await open(), args, program);
    await root.parseAsync(args.length > 0 ? args : ['--help'], { from: 'user' });
    return 0;
  } catch (error) {
    if (!(error instanceof CommanderError)) tell(terminal, `error: ${messageOf(error)}`);
    if (help) await writeAll(terminal.stdout, help);
    return error instanceof CommanderError ? error.exitCode : 1;
  }
}

async function addCommands(root: Command, target: Target, args: string[], program: Program): Promise<void> {
  const { terminal } = program;
  const read = valueReader(terminal.stdin, program.folder);
  const pathOf = (command: Command): string => `${command.parent ? `${pathOf(command.parent)} ` : ''}${command.name()}`;
  const withExample = (command: Command, rest = ''): Command =>
    command.addHelpText('after', `\nExample:\n  ${pathOf(command)}${rest}`);

  /** Gives what to type for the first of them. */
  function addCallables<T extends Described>(
    parent: Command,
    all: T[],
    describe: (one: T) => [JsonSchema, Call],
  ): string {
    const examples = all.map((one) => {
      const [schema, call] = describe(one);
      const description = one.description ?? one.title ?? '';
      const command = new Command(one.name).copyInheritedSettings(parent).description(description);
      parent.addCommand(command.summary(description.trim().split('\n')[0] as string));
      const known = argumentsOf(schema);
      const flags = addFlags(command, known);
      withExample(command.addHelpText('after', `\n${VALUES_HELP}`), flags.example).action(async () => {
        const settings = { ...root.opts<Settings>(), ...flags.settings() };
        const input = await flags.input(settings, read);
        // Most schemas drop a misspelt key of `--input` without a word.
        const unknown = Object.keys(input).filter((key) => !known.some(({ name }) => name === key));
        if (unknown.length > 0 && !schema.additionalProperties) {
          tell(terminal, `warning: ${one.name} has no argument named ${unknown.join(', ')}.`);
        }
        await call(input, settings);
      });
      return ` ${one.name}${flags.example}`;
    });
    const names = new Set(all.map(({ name }) => name));
    for (const command of parent.commands) {
      const alias = kebabCase(command.name());
      if (alias && !names.has(alias) && names.add(alias)) command.alias(alias);
    }
    return examples[0] ?? ' --help';
  }

  const builtIn = (usage: string, description: string): Command =>
    root.command(usage).helpGroup('Other commands:').description(description).option('--json', SETTINGS[0]?.[2]);
  const wantsJson = (command: Command): boolean => Boolean(root.opts().json || command.opts().json);

  function addList<T>(name: string, list: () => Promise<T[]>, row: (item: T) => (string | undefined)[]): void {
    const command = withExample(builtIn(`${name}:list`, `list the ${name}`), ' --json').action(async () => {
      const items = await list();
      await (wantsJson(command) ? printJson(terminal, items) : printRows(terminal, items.map(row)));
    });
  }

  root.description(program.description ?? '').usage('[options] <tool> [flags]');
  root.enablePositionalOptions().helpCommand(false).helpOption('-h, --help', 'show this help');
  root.configureHelp({
    subcommandTerm: (command) =>
      [command.name(), ...command.registeredArguments.map((one) => `<${one.name()}>`)].join(' '),
    commandUsage: (command) => `${pathOf(command)} ${command.usage()}`,
  });
  if (program.version) root.version(program.version, '--version', 'show the version');
  for (const [flag, value, description] of SETTINGS) root.option(`--${flag}${value}`, description);

  const tools = await target.listTools();
  const example = addCallables(root.commandsGroup('Tools:'), tools, ({ name, inputSchema }) => [
    inputSchema,
    async (input, { json }) => printToolResult(terminal, await target.callTool(name, input), json),
  ]);
  withExample(root, example);

  // A colon is in no tool's name, so these never hide a tool.
  addList(
    'tools',
    async () => tools,
    ({ name, description }) => [name, description],
  );
  addList('prompts', target.listPrompts, ({ name, description }) => [name, description]);
  addList('resources', target.listResources, ({ uri, name, description }) => [uri, description ?? name]);
  addList('templates', target.listTemplates, ({ uriTemplate, name, description }) => [
    uriTemplate,
    description ?? name,
  ]);

  const prompts = builtIn('prompts:get', 'print a prompt, with its arguments as flags').usage('<prompt> [flags]');
  const listed = args.includes('prompts:get') ? await target.listPrompts() : [];
  const promptExample = addCallables(prompts.helpCommand(false).commandsGroup('Prompts:'), listed, (one) => [
    schemaOfPrompt(one),
    async (input, { json }) => {
      const result = await target.getPrompt(one.name, input as Record<string, string>);
      await (json || wantsJson(prompts) ? printJson(terminal, result) : printPrompt(terminal, result));
    },
  ]);
  withExample(prompts, promptExample);
  if (listed.length === 0)
    prompts.allowExcessArguments().action(() => prompts.error('error: This server has no prompts.'));

  const reading = builtIn('resources:read <uri>', 'print a resource');
  withExample(reading, ' notes://inbox > inbox.txt').action(async (uri: string) => {
    const result = await target.readResource(uri);
    await (wantsJson(reading) ? printJson(terminal, result) : printResource(terminal, result));
  });
}
