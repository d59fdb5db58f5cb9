import { isWindows } from '../../system/platform';
import { revealId } from '../../system/windows/arguments';
import { UsageError } from '../exit-codes';
import { checkOptions, flagOf } from './check';
import type { Flags } from './config';
import { readSelection } from './selection-file';
import { OPTION_GROUPS, OPTIONS, type CommandName, type Option } from './table';

const COMMANDS: readonly CommandName[] = ['run', 'list', 'merge', 'init'];
const DEBUGGER_ADDRESS = '127.0.0.1:9229';

/** What Jest's and Mocha's flags are called here, where that is not simply another option. */
const OTHER_RUNNERS_FLAGS = new Map<string | undefined, string>([
  ['--runInBand', '-j 1'],
  ['-i', '-j 1'],
  ['--verbose', '-r tree'],
  ['--ci', 'the variable CI=true'],
]);

const USAGE = `[run] [file | folder | glob | file:line ...] [options]
       annot-test list [--json]   the selected tests and their tags; runs none
       annot-test merge FILE...   replays saved event files through reporters
       annot-test init            adds a test script; takes over from Jest, Mocha or Vitest`;

const EXAMPLES = `
Examples:
  annot-test test/orders.test.ts:42       the test at that line
  annot-test --tag 'unit & !slow' --watch
  annot-test --junit reports/junit.xml --min-coverage 80
  annot-test --shard 1/3 -r json=shard-1.jsonl
  annot-test merge shard-*.jsonl -r html=report.html

Lasting options can stand in annot-test.config.ts. A flag wins, and --no- in
front of a switch turns it off. Given twice, flags that select tests or name
lists and reports add up; for a single value, the last wins.

Exit codes: 0 passed, 1 failed, 2 could not run as asked, 130 interrupted.`;

function takes(command: CommandName, key: string): boolean {
  const { commands = ['run', 'list'] } = OPTIONS[key]!;
  return commands.includes(command);
}

function ourFlagFor(theirs: string | undefined): string | undefined {
  const key = Object.keys(OPTIONS).find((name) => OPTIONS[name]!.elsewhere?.includes(theirs ?? ''));
  return key === undefined ? OTHER_RUNNERS_FLAGS.get(theirs) : flagOf(key);
}

function createParser(): import('commander').Command {
  const { Command, Option: Flag } = require('commander') as typeof import('commander');
  const parser = new Command('annot-test').usage(USAGE).argument('[files...]').addHelpText('after', EXAMPLES);
  for (const [group, options] of Object.entries<Record<string, Option>>(OPTION_GROUPS)) {
    for (const { flag, help, rule, scope, default: usual } of Object.values(options)) {
      if (flag === undefined) continue;
      const description =
        usual === undefined || rule.form === 'switch' ? help : `${help} (${[usual].flat().join(', ')})`;
      const option = new Flag(flag.replace(/ ([A-Z].*)$/, ' <$1>'), description).helpGroup(`${group}:`);
      if (rule.form === 'number') option.argParser((text) => (/^-?\d+(?:\.\d+)?$/.test(text) ? Number(text) : text));
      if (rule.form === 'list') option.argParser((text, earlier: string[] = []) => [...earlier, text]);
      parser.addOption(option);
      // It overrides the configuration.
      if (rule.form === 'switch' && scope !== 'invocation' && !flag.startsWith('--no-'))
        parser.addOption(new Flag(flag.replace('--', '--no-')).hideHelp());
    }
  }
  return parser
    .optionsGroup('Help:')
    .version(PACKAGE_VERSION, '-v, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .configureHelp({ optionTerm: ({ flags }) => flags.replace(/[<>]/g, '') })
    .configureOutput({ outputError: () => {} })
    .exitOverride();
}

function parseFlags(args: readonly string[]): { operands: string[]; flags: Flags } | undefined {
  const parser = createParser();
  try {
    // An optional value would swallow the file after the flag, so the address can only follow `=`.
    parser.parse(
      args.map((arg) => arg.replace(/^(--inspect-brk)=.*/, '$1')),
      { from: 'user' },
    );
  } catch (error) {
    const { exitCode, message } = error as import('commander').CommanderError;
    if (exitCode === 0) return undefined;
    const sentence = message.replace(/^error: (.)/, (_, first: string) => first.toUpperCase());
    const ours = ourFlagFor(/^error: unknown option '([^'=]+)/.exec(message)?.[1]);
    const said = ours
      ? `${sentence.split('\n')[0]}. Use ${ours}.`
      : sentence.replace(/(?:\n\((.*)\))?$/, '. $1').trim();
    throw new UsageError(`${said}\nRun annot-test --help to see the options.`);
  }
  const given = Object.entries(parser.opts()).filter(([key]) => parser.getOptionValueSource(key) === 'cli');
  return { operands: parser.args, flags: Object.fromEntries(given) };
}

function debuggerAddress(args: readonly string[]): string {
  const address = args.findLast((arg) => arg.startsWith('--inspect-brk='))?.slice('--inspect-brk='.length);
  if (address === undefined || /^(?:.+:)?\d{1,5}$/.test(address)) return address ?? DEBUGGER_ADDRESS;
  throw new UsageError(`--inspect-brk must be given PORT or HOST:PORT, but was given '${address}'.`);
}

/** Gives nothing after printing the help or the version. */
export function readCommandLine(args: readonly string[]): { command: CommandName; flags: Flags } | undefined {
  // Loading the parser would be a tenth of a short run, and without a flag it has nothing to do.
  const hasFlag = args.some((arg) => arg.startsWith('-'));
  const parsed =
    args[0] === 'help' ? parseFlags(['--help']) : hasFlag ? parseFlags(args) : { operands: [...args], flags: {} };
  if (!parsed) return undefined;
  const { operands, flags } = parsed;
  const command = COMMANDS.includes(operands[0] as CommandName) ? (operands.shift() as CommandName) : 'run';
  if (operands.length > 0) flags.files = isWindows ? operands.map(revealId) : operands;

  const stray = Object.keys(flags).find((key) => !takes(command, key));
  if (stray) {
    const what = stray === 'files' ? `'${operands[0]}'` : flagOf(stray);
    const remedy = stray === 'json' ? 'For the events as JSON, use -r json.' : 'Leave it out.';
    throw new UsageError(`annot-test ${command} does not take ${what}. ${remedy}`);
  }
  if (flags.selectFrom !== undefined) flags.files = [...(flags.files ?? []), ...readSelection(flags.selectFrom)];
  checkOptions(flags, 'command line', (key) => (key === 'files' ? 'A file argument' : flagOf(key)));
  if (flags.inspectBrk) flags.inspectBrk = debuggerAddress(args);
  const { exclude: alsoExclude, ...others } = flags;
  return { command, flags: { ...others, alsoExclude: alsoExclude as string[] | undefined } };
}
