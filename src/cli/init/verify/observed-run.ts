// Runs a script as it is, except that each runner in it also writes its results to a file.
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { now } from '../../../system/clock';
import { isFile, readSource } from '../../../system/files';
import { projectPath } from '../../../system/paths';
import { manifestOf } from '../manifest';
import {
  callsIn,
  commandWithin,
  leadsToTests,
  scriptLeadsToTests,
  withHooks,
  type Call,
  type ScriptCall,
} from '../script/calls';
import { foreignTestScriptIn } from '../script/names';
import { quote, requote, scriptOf } from '../script/shell';
import { toldIn } from '../told';
import { resultsInEvents, resultsInJestReport, type Result } from './results';
import { runSteps, type Steps } from './run-steps';

export interface Outcome {
  readonly exitCode: number;
  readonly durationMs: number;
  readonly results: readonly Result[];
  readonly output: string;
  /** The packages' scripts that start no runner that we know. */
  readonly unread: readonly string[];
}

/** What a package manager tells a script. */
function variablesFor(folder: string, script: string): Record<string, string> {
  const { name = '', version = '', config } = manifestOf(folder);
  const entries = Object.entries(toldIn(config)).map(
    ([key, value]) => [`npm_package_config_${key}`, String(value)] as const,
  );
  return {
    npm_lifecycle_event: script,
    npm_package_name: String(name),
    npm_package_version: String(version),
    ...Object.fromEntries(entries),
  };
}

export class ObservedRun {
  private readonly reports: { path: string; read: () => Result[] }[] = [];
  private readonly unread: string[] = [];
  private fileCount = 0;

  constructor(private readonly scratch: string) {}

  run(script: ScriptCall): Outcome {
    const steps = this.stepsOf([script], []);
    const outputPath = this.newFile();
    const [output, start] = [openSync(outputPath, 'a'), now()];
    const exitCode = runSteps({ steps, keepsGoing: false }, ['ignore', output, output]);
    const durationMs = now() - start;
    closeSync(output);
    // A runner that could not start, or that the script did not get to, has no results.
    const results = this.reports
      .filter(({ path }) => isFile(path))
      .flatMap(({ read }) => {
        try {
          return read();
        } catch {
          return [];
        }
      });
    return { exitCode, durationMs, results, output: readSource(outputPath), unread: this.unread };
  }

  private newFile(): string {
    return join(this.scratch, `${++this.fileCount}.json`);
  }

  private stepsOf(scripts: readonly ScriptCall[], passed: readonly string[]): Steps['steps'] {
    return scripts.flatMap((script) => {
      const [{ folder }, key] = [script, `${script.folder}\0${script.name}`];
      if (passed.includes(key)) return [];
      return withHooks(script).map(({ name, text }) => ({
        folder,
        text: this.observed(text, folder, [...passed, key]),
        variables: variablesFor(folder, name),
      }));
    });
  }

  private observed(text: string, start: string, passed: readonly string[]): string {
    const statements = callsIn(text, start).map(({ statement, folder, call }) =>
      leadsToTests(call, folder)
        ? { ...statement, words: [...call.lead.flat(), ...this.wordsFor(call, folder, passed)] }
        : statement,
    );
    return scriptOf(statements);
  }

  private wordsFor(call: Call, folder: string, passed: readonly string[]): readonly string[] {
    if (call.kind === 'runner') return this.reporting(call, folder);
    if (call.kind === 'coverage') return call.words;
    if (call.kind === 'other') {
      return call.words.map((word) => {
        const within = commandWithin(word, call.words[0]!) ?? '';
        const hasTests = callsIn(within, folder).some((inner) => leadsToTests(inner.call, inner.folder));
        return hasTests ? requote(word, this.observed(within, folder, passed)) : word;
      });
    }
    for (const script of call.kind === 'workspace' ? call.scripts : []) {
      const text = foreignTestScriptIn(script.folder);
      if (text && script.name === 'test' && !scriptLeadsToTests(script))
        this.unread.push(`${text} in ${projectPath(folder, script.folder)}`);
    }
    const path = this.newFile();
    writeFileSync(
      path,
      JSON.stringify({
        steps: this.stepsOf(call.scripts, passed),
        keepsGoing: call.kind === 'workspace',
      } satisfies Steps),
    );
    return ['node', quote(join(__dirname, 'run-steps.js')), quote(path)];
  }

  private reporting({ runner, words }: Call & { kind: 'runner' }, folder: string): string[] {
    const path = this.newFile();
    this.reports.push({
      path,
      read: () => (runner === 'annot-test' ? resultsInEvents(path, folder) : resultsInJestReport(path)),
    });
    const flags = {
      jest: ['--json', `--outputFile=${path}`, '--watch=false', '--watchAll=false'],
      vitest: ['--reporter=default', '--reporter=json', `--outputFile.json=${path}`, '--watch=false'],
      mocha: [
        '--reporter',
        join(__dirname, 'mocha-reporter.js'),
        '--reporter-option',
        `results=${encodeURIComponent(path)}`,
      ],
      'annot-test': ['-r', `json=${path}`],
    }[runner];
    const isInTheWay = (word: string, index: number): boolean =>
      /^--(?:outputFile|watch(?:All)?(?:=|$))/.test(word) || /^--outputFile[\w.]*$/.test(words[index - 1] ?? '');
    const own = words.filter((word, index) => !isInTheWay(word, index));
    const end = own.includes('--') ? own.indexOf('--') : own.length;
    return own.toSpliced(end, 0, ...flags.map((flag) => quote(flag)));
  }
}
