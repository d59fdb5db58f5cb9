import { UsageError } from '../exit-codes';
import type { Flags } from './config';
import { checkOptions, runRules } from './rules';
import { readSelection } from './selection-file';

export type CommandName = 'run' | 'list' | 'merge' | 'init';

const COMMANDS: readonly CommandName[] = ['run', 'list', 'merge', 'init'];
const DEBUGGER_ADDRESS = '127.0.0.1:9229';

/** `negatable` adds a `--no-` form, which overrides the configuration. */
type FlagKind = 'number' | 'repeatable' | 'negatable';

const FLAGS: Record<string, [spelling: string, description: string, kind?: FlagKind][]> = {
  Select: [
    ['-t, --tag EXPR', "only tests whose tags match, as in 'fast & !db'", 'repeatable'],
    ['--exclude GLOB', 'leave out these files', 'repeatable'],
    ['--exclude-tag EXPR', 'leave out tests whose tags match', 'repeatable'],
    ['-g, --grep TEXT', 'only tests whose name holds TEXT, or matches /regex/', 'repeatable'],
    ['--failed', 'only tests that failed when they last ran'],
    ['--changed', 'only files that uncommitted changes affect'],
    ['--since REF', 'only files that changes since a git REF affect', 'repeatable'],
    ['--shard I/N', 'only part I of N of the files', 'repeatable'],
    ['--durations FILE', 'balance shards by an earlier event file', 'repeatable'],
    ['--select-from FILE', 'more files and ids, as a JSON array'],
    ['--pass-with-no-tests', 'exit 0 when no test is selected', 'negatable'],
  ],
  Run: [
    ['-j, --workers N', 'worker processes (one for each core)', 'number'],
    ['--max-concurrency N', 'tests of a concurrent class that overlap (20)', 'number'],
    ['--isolation KIND', 'loader (default), or a new process for each file'],
    ['--timeout MS', 'limit for each test and hook (5000; 0 for none)', 'number'],
    ['--retry N', 'extra attempts for a test that fails', 'number'],
    ['--unhandled-rejections MODE', 'fail (default), or only warn'],
    ['--bail', 'stop after the first failure', 'negatable'],
    ['--shuffle', 'run in random order, and print the seed', 'negatable'],
    ['--seed N', 'repeat a shuffled order', 'number'],
    ['-u, --update-snapshots', 'rewrite snapshots that differ, and remove obsolete ones'],
    ['-w, --watch', 'run again what each change affects'],
    ['--typecheck', 'run tsc too, and fail on type errors', 'negatable'],
    ['--inspect-brk', 'wait for a debugger; --inspect-brk=PORT picks the port'],
  ],
  Load: [
    ['--config FILE', 'in place of annot-test.config.ts'],
    ['--tsconfig FILE', 'one tsconfig for all files'],
    ['--setup FILE', 'run this before each test file', 'repeatable'],
    ['--environment NAME', 'node (default), or a page by jsdom or happy-dom'],
    ['--global-setup FILE', 'run this once, before the first test file', 'repeatable'],
    ['--global-teardown FILE', 'run this once, after the last test file', 'repeatable'],
    ['--no-cache', 'compile everything anew'],
    ['--trace-load', 'print each module that is loaded', 'negatable'],
  ],
  Report: [
    [
      '-r, --reporter NAME[=FILE]',
      "console, tree, dot, junit, tap, json, html, github, exception-log, or a module's path",
      'repeatable',
    ],
    ['--junit FILE', 'write JUnit XML', 'repeatable'],
    ['--junit-locations', 'add file and line to each case, for GitLab', 'negatable'],
    ['--exception-log FILE', 'in place of .annot-test/exceptions.log', 'repeatable'],
    ['--use-cases FILE', 'fail unless each listed use case is verified', 'repeatable'],
    ['--json', 'with list: print JSON'],
    ['--files-only', 'with list: name the test files, and load none'],
    ['--editor', 'add what an editor needs to the JSON'],
  ],
  Coverage: [
    ['--coverage', 'measure coverage; each flag below implies it', 'negatable'],
    ['--coverage-reporter NAME', 'text, html, lcov, cobertura, json (text and lcov)', 'repeatable'],
    ['--coverage-dir DIR', 'where reports go (coverage)'],
    ['--coverage-include GLOB', 'only these source files', 'repeatable'],
    ['--coverage-exclude GLOB', 'not these source files', 'repeatable'],
    ['--min-coverage PERCENT', 'fail below this share of lines', 'number'],
  ],
};

/** What Jest's and Mocha's flags are called here. */
const OTHER_RUNNERS_FLAGS = new Map<string | undefined, string>([
  ['--runInBand', '-j 1'],
  ['-i', '-j 1'],
  ['--maxWorkers', '--workers'],
  ['--testNamePattern', '--grep'],
  ['--fgrep', '--grep'],
  ['--testTimeout', '--timeout'],
  ['--onlyFailures', '--failed'],
  ['--onlyChanged', '--changed'],
  ['--changedSince', '--since'],
  ['--watchAll', '--watch'],
  ['--verbose', '-r tree'],
  ['--require', '--setup'],
  ['--ci', 'the variable CI=true'],
]);

const USAGE = `[run] [file | folder | glob | file:line ...] [options]
       annot-test list [--json]   the selected tests and their tags; runs none
       annot-test merge FILE...   replays saved event files through reporters
       annot-test init            adds a test script; takes over from Jest or Mocha`;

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

const APPLIES_TO: Record<CommandName, (key: string) => boolean> = {
  run: (key) => key !== 'json' && key !== 'filesOnly',
  list: (key) => key !== 'watch',
  merge: (key) =>
    /^(?:files$|config|passWithNoTests|reporter|junit|exceptionLog|useCases|coverage|minCoverage)/.test(key),
  init: () => false,
};

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

function createParser(): import('commander').Command {
  const { Command, Option } = require('commander') as typeof import('commander');
  const parser = new Command('annot-test').usage(USAGE).argument('[files...]').addHelpText('after', EXAMPLES);
  for (const [group, flags] of Object.entries(FLAGS)) {
    for (const [spelling, description, kind] of flags) {
      const option = new Option(spelling.replace(/ ([A-Z].*)$/, ' <$1>'), description).helpGroup(`${group}:`);
      if (kind === 'number') option.argParser((text) => (/^-?\d+(?:\.\d+)?$/.test(text) ? Number(text) : text));
      if (kind === 'repeatable') option.argParser((text, earlier: string[] = []) => [...earlier, text]);
      parser.addOption(option);
      if (kind === 'negatable') parser.addOption(new Option(spelling.replace('--', '--no-')).hideHelp());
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
    const ours = OTHER_RUNNERS_FLAGS.get(/^error: unknown option '([^'=]+)/.exec(message)?.[1]);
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
  if (operands.length > 0) flags.files = operands;

  const stray = Object.keys(flags).find((key) => !APPLIES_TO[command](key));
  if (stray) {
    const what = stray === 'files' ? `'${operands[0]}'` : flagOf(stray);
    const remedy = stray === 'json' ? 'For the events as JSON, use -r json.' : 'Leave it out.';
    throw new UsageError(`annot-test ${command} does not take ${what}. ${remedy}`);
  }
  if (flags.selectFrom !== undefined) flags.files = [...operands, ...readSelection(flags.selectFrom)];
  const { watch: _w, json: _j, filesOnly: _f, editor: _e, selectFrom: _s, inspectBrk, ...options } = flags;
  checkOptions(options, runRules, (key) => (key === 'files' ? 'A file argument' : flagOf(key)));
  if (inspectBrk) flags.inspectBrk = debuggerAddress(args);
  const { exclude: alsoExclude, ...others } = flags;
  return { command, flags: { ...others, alsoExclude } };
}
