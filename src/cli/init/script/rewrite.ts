// The new script is the old one, with ours in the place of each runner. Every other command stays as it is.
import { projectPath } from '../../../system/paths';
import { packageNameOf } from '../../projects/workspace';
import { scriptsIn } from '../manifest';
import { callsIn, commandWithin, leadsToTests, scriptLeadsToTests, withHooks } from './calls';
import type { Call, Lead, RunnerName, ScriptCall } from './calls';
import { UNKNOWN } from './flags';
import { Launch } from './launch';
import { isComputed, quote, requote, scriptOf, statementsOf, unquote, type Statement } from './shell';

/** One start of another runner. */
export interface TestCommand {
  readonly runner: RunnerName;
  readonly script: string;
  readonly folder: string;
  readonly args: readonly string[];
  readonly launch: Launch;
  /** Ours, once its settings are carried over. */
  flags?: readonly string[];
}

/** It can be read only when each `TestCommand` has its flags. */
type Later<Value> = () => Value;

interface Place {
  readonly script: string;
  readonly folder: string;
  /** Of the command that started the script. */
  readonly lead: Lead;
  readonly passed: readonly string[];
}

const NAMES_RUNNER = /^(?:jest|_?mocha|vitest)$/;
const OTHER_RUNNERS =
  /^(?:ava|tap|tape|uvu|jasmine|karma|playwright|cypress|tsd|react-scripts|craco|ng|vue-cli-service)$/;
/** The flags of a package manager that say only how it goes through the packages. */
const ORDERING =
  /^(?:-[rwFtAp]|-ws|--(?:recursive|workspaces?|all|parallel|stream|sequential|topological|if-present|silent|no-bail|continue|concurrency|workspace-concurrency|targets?))(?:=|$)/;

export class Rewriter {
  readonly commands: TestCommand[] = [];
  readonly left: string[] = [];
  readonly remarks: string[] = [];
  /** The commands that stay as they are. */
  readonly kept: string[] = [];
  /** The scripts that were taken into the new one. */
  readonly passed = new Set<string>();
  runsPackages = false;

  constructor(readonly root: string) {}

  /** It is empty where nothing is left to do. */
  rewrite(script: string): Later<string> {
    this.passed.add(script);
    return this.text(scriptsIn(this.root)[script]!, { script, folder: this.root, lead: [], passed: [script] });
  }

  private text(script: string, place: Place): Later<string> {
    const parts = callsIn(script, place.folder).map(({ statement, folder, call }) => ({
      statement,
      words: this.command(call, statement, { ...place, folder }),
    }));
    return () => scriptOf(withoutEmpty(parts.map(({ statement, words }) => ({ ...statement, words: words() }))));
  }

  /** It gives no words for a command that is needless now. */
  private command(call: Call, statement: Statement, place: Place): Later<readonly string[] | undefined> {
    const lead = [...place.lead, ...call.lead];
    if (!leadsToTests(call, place.folder) || (call.kind === 'runner' && call.runner === 'annot-test'))
      return this.keep(call, statement, place);
    if (call.kind === 'runner') return this.runner(call.runner as RunnerName, call.words, { ...place, lead });
    if (call.kind === 'coverage') return (this.addCoverage(call, statement), () => undefined);
    if (call.kind === 'scripts') return this.inline(call.scripts, { ...place, lead });
    if (call.kind === 'workspace') return this.packages(call, lead);
    const words = call.words.map((word): Later<string> => {
      const within = commandWithin(word, call.words[0]!) ?? '';
      if (!callsIn(within, place.folder).some((inner) => leadsToTests(inner.call, inner.folder))) return () => word;
      const text = this.text(within, { ...place, lead });
      return () => requote(word, text());
    });
    this.kept.push(call.words[0]!);
    return () => [...new Launch(lead).words, ...words.map((word) => word())];
  }

  private keep(call: Call, { words, tail }: Statement, { lead, folder }: Place): Later<readonly string[]> {
    if (words.length === 0) return () => words;
    const text = [...words, ...tail].join(' ');
    const startsTests = (word: string, index: number): boolean =>
      (NAMES_RUNNER.test(word) && !/^(?:--env|echo)$/.test(words[index - 1] ?? '')) ||
      (Object.hasOwn(scriptsIn(folder), word) &&
        scriptLeadsToTests({ folder, name: word, args: [] }) &&
        /:/.test(word));
    this.kept.push(text);
    if (
      call.kind === 'other' &&
      words[0] !== 'echo' &&
      (OTHER_RUNNERS.test(call.words[0] ?? '') || [...words, ...tail].some(startsTests))
    )
      this.left.push(`${text}: it stays in the script as it is, and its tests do not move`);
    const outer = new Launch(lead).words;
    // An assignment cannot follow a program.
    const own = /^\w+=/.test(words[0]!) && outer.some((word) => !/^\w+=|env$/.test(word)) ? ['env', ...words] : words;
    return () => [...outer, ...own];
  }

  private runner(
    runner: RunnerName,
    [program, ...words]: readonly string[],
    { script, folder, lead }: Place,
  ): Later<string[]> {
    const args = words.map((word, index) => {
      if (!isComputed(word)) return word === '-p' && program!.includes('ts-mocha') ? '--project' : unquote(word);
      const flag = /^-[^=]*$/.test(words[index - 1] ?? '') && !word.startsWith('-') ? ` after ${words[index - 1]}` : '';
      this.left.push(`${word}${flag}: only the shell knows its value; add it to the new script if it is needed`);
      return UNKNOWN;
    });
    const command: TestCommand = { runner, script, folder, args, launch: new Launch(lead) };
    this.commands.push(command);
    return () => [...command.launch.words, ...command.launch.programIn(folder), ...command.flags!.map(quote)];
  }

  /** A report or a gate that is a command of its own becomes a part of the run before it. */
  private addCoverage({ tool, words }: Call & { kind: 'coverage' }, { tail }: Statement): void {
    const launch = (this.commands.findLast((one) => one.launch.coverage) ?? this.commands.at(-1))?.launch;
    const text = [...words, ...tail].join(' ');
    if (!launch) return void this.left.push(`${text}: no run comes before it; give ours --coverage`);
    const args = words
      .slice(1)
      .flatMap((word) => (word === 'report' ? [] : unquote(word).replace(/^(?=check-coverage$)/, '--')));
    if (tail.length > 0)
      this.left.push(`${text}: its output goes nowhere now; read the report from the coverage folder`);
    launch.coverage = {
      tool,
      ...launch.coverage,
      args: [...(launch.coverage?.args ?? []), ...(tail.length > 0 && words.includes('report') ? [] : args)],
    };
  }

  private inline(scripts: readonly ScriptCall[], place: Place): Later<string[] | undefined> {
    const before = this.commands.length;
    const texts = scripts.flatMap((script): Later<string>[] => {
      const { folder, name } = script;
      const [key, away] = [folder === this.root ? name : `${folder}\0${name}`, projectPath(place.folder, folder)];
      if (place.passed.includes(key)) return [];
      const steps = withHooks(script).map(({ name: own, text }) => {
        if (folder === this.root) this.passed.add(own);
        return this.text(text, { ...place, script: name, folder, passed: [...place.passed, key] });
      });
      return [
        () => {
          const text = joined(steps.map((step) => step()));
          return away === '' ? text : `cd ${quote(away)} && ${text}`;
        },
      ];
    });
    if (new Launch(place.lead).coverage && this.commands.length - before > 1)
      this.left.push(
        `the coverage of ${scripts.map(({ name }) => name).join(', ')} as a whole: each run now has its own report and gate; join them with annot-test merge`,
      );
    return () => {
      const text = joined(texts.map((one) => one()));
      return text === '' ? undefined : [grouped(text)];
    };
  }

  private packages(
    { words, scripts, isChosen }: Call & { kind: 'workspace' },
    lead: Lead,
  ): Later<string[] | undefined> {
    const isRepeated = this.runsPackages && !isChosen;
    this.runsPackages = true;
    const unread = words.filter(
      (word) => word.startsWith('-') && !ORDERING.test(word) && !(isChosen && /^--(?:filter|scope)/.test(word)),
    );
    const others = [...new Set(scripts.filter(({ name }) => name !== 'test').map(({ name }) => `"${name}"`))];
    if (unread.length > 0)
      this.left.push(`${words.join(' ')}: every package runs, without ${unread.join(' ')}; choose with --project`);
    if (others.length > 0)
      this.left.push(
        `${words.join(' ')}: a run at the top stands for each package's "test" script, and not for ${others.join(', ')}`,
      );
    if (words.some((word) => /^(?:turbo|nx|lerna)$/.test(word)))
      this.remarks.push(`The new script does not run the tasks that ${words[0]} would run first, such as builds.`);
    const launch = new Launch(lead);
    this.left.push(...launch.left);
    if (launch.coverage)
      this.left.push(
        `${launch.coverage.tool} around ${words.join(' ')}: give ours --coverage, and its gate in \`minCoverage\``,
      );
    const flags = isChosen ? scripts.flatMap(({ folder }) => ['--project', quote(packageNameOf(folder))]) : [];
    // The top's own run takes the packages too.
    const isCovered = (): boolean =>
      this.commands.some(({ folder, flags }) => folder === this.root && !flags!.includes('--config'));
    return () => (isRepeated || isCovered() ? undefined : [...launch.words, ...launch.programIn(this.root), ...flags]);
  }
}

/** In brackets, if it could act on the commands around it. */
function grouped(text: string): string {
  let depth = 0;
  for (const { operators, words } of statementsOf(text)) {
    for (const operator of operators) {
      if (operator === '(' || operator === ')') depth += operator === '(' ? 1 : -1;
      else if (depth === 0 && operator !== '&&') return `(${text})`;
    }
    if (depth === 0 && /^(?:cd|export)$/.test(words[0] ?? '')) return `(${text})`;
  }
  return text;
}

function joined(texts: readonly string[]): string {
  const present = texts.filter(Boolean);
  return present.length > 1 ? present.map(grouped).join(' && ') : (present[0] ?? '');
}

function withoutEmpty(
  statements: readonly (Omit<Statement, 'words'> & { words: readonly string[] | undefined })[],
): Statement[] {
  const isPlain = ({ operators }: Pick<Statement, 'operators'>): boolean => /^(?:&&|;|)$/.test(operators.join(''));
  const kept = statements.flatMap((one) =>
    one.words ? { ...one, words: one.words } : isPlain(one) ? [] : { ...one, words: ['true'], tail: [] },
  );
  return kept.map((one, index) => (index === 0 && isPlain(one) ? { ...one, operators: [] } : one));
}
