import { basename, join, resolve } from 'node:path';
import { builtInReporters } from '../../../reporters/built-in';
import { slowestReporter } from '../../../reporters/console/slowest';
import type { Reporter, ReporterContext } from '../../../reporters/reporter';
import { defuse } from '../../../reporters/shared/log-text';
import { projectPath } from '../../system/paths';
import { makeStateFolder } from '../../system/state-folder';
import { isDevice, removeOwnFile } from '../../system/user-files';
import { isCode, isFile } from '../../system/files';
import { isSet, isTerminal, takesColor } from '../environment';
import { describeThrow, messageOf, UsageError } from '../exit-codes';
import { didYouMean } from '../nearest';
import { findModule } from '../options/import-module';
import type { Settings } from '../options/settings';
import { PROJECT_WIDE } from '../changes/changed';
import { createReporter, importReporter } from './custom-reporter';
import { EarlierReports } from './earlier-reports';
import { printNotice } from './print-notice';
import { FileSink, StreamSink, type Sink } from './sinks';

const FOR_PEOPLE = ['console', 'tree', 'dot'];

export interface OpenReporter {
  readonly name: string;
  readonly reporter: Reporter;
  readonly sink: Sink;
  /** Nobody asked for it, so failing to write it is no fault. */
  readonly isOptional?: boolean;
}

export interface OpenReporters {
  readonly reporters: readonly OpenReporter[];
  /** Whether a reporter shows warnings and errors to whoever started the run. */
  readonly showsNotices: boolean;
}

interface Request {
  readonly name: string;
  readonly file?: string;
  /** A module's path or the reporter itself. Absent for a built-in one. */
  readonly custom?: unknown;
}

/** An editor runs a few tests at a time, which must not replace the configuration's reports of the whole suite. */
function wantedReports(settings: Settings): Pick<Settings, 'reporters' | 'junit' | 'exceptionLog'> {
  const { editor, flags } = settings.invocation;
  if (!editor) return settings;
  return {
    reporters: flags.reporter === undefined ? [] : settings.reporters,
    junit: flags.junit === undefined ? [] : settings.junit,
    exceptionLog: flags.exceptionLog === undefined ? [] : settings.exceptionLog,
  };
}

function requestsOf(settings: Settings): Request[] {
  const { reporters, junit, exceptionLog } = wantedReports(settings);
  const chosen = reporters.map(({ choice, base }): Request => {
    if (typeof choice !== 'string')
      return { name: (choice as { name?: string }).name || 'in the options', custom: choice };
    const [, name = '', written] = /^([^=]*)(?:=(.*))?$/s.exec(choice)!;
    if (written === '') throw new UsageError(`The reporter '${choice}' names no file. Write NAME or NAME=FILE.`);
    const file = written && resolve(base, written);
    if (Object.hasOwn(builtInReporters, name)) return { name, file };
    const custom = name && findModule(name, base);
    if (custom) return { name, file, custom };
    const names = Object.keys(builtInReporters);
    const remedy = /[./\\]/.test(name)
      ? ' Check its path.'
      : `${didYouMean(name, names)} Give one of ${names.join(', ')}, or a module's path.`;
    throw new UsageError(`There is no reporter '${name}'.${remedy}`);
  });
  for (const file of junit) chosen.push({ name: 'junit', file });
  for (const file of exceptionLog) chosen.push({ name: 'exception-log', file });
  const isSame = (a: Request, b: Request): boolean => a.name === b.name && a.file === b.file && a.custom === b.custom;
  return chosen.filter((request, index) => chosen.findIndex((other) => isSame(other, request)) === index);
}

/** None, if the reporters cannot be used: opening them says why. */
export function reportFilesOf(settings: Settings): string[] {
  try {
    return requestsOf(settings).flatMap(({ file }) => file ?? []);
  } catch {
    return [];
  }
}

/** A forgotten file name makes the next argument the report's, and the report would replace it. */
function checkTargets(requests: readonly Request[], settings: Settings, inputs: readonly string[]): void {
  for (const [index, { name, file }] of requests.entries()) {
    if (file === undefined) continue;
    const shown = projectPath(settings.root, file);
    const rival = requests.slice(0, index).find((other) => other.file === file && !file.startsWith('/dev/'));
    if (rival)
      throw new UsageError(`The ${rival.name} and ${name} reports would both be ${shown}. Give each its own file.`);
    const isInput = [...inputs, ...settings.useCases, settings.configFile?.path].includes(file);
    if (isFile(file) && (isInput || isCode(file) || PROJECT_WIDE.test(basename(file)))) {
      throw new UsageError(`The ${name} report would replace ${shown}. Give the report a file of its own.`);
    }
  }
}

function keepAside(file: string, earlier: EarlierReports, { root, stderr }: Settings): void {
  if (!isFile(file)) return;
  const [shown, copy] = [file, earlier.keepCopy(file)].map((path) => projectPath(root, path));
  const message = `A report replaces ${shown}, which was not known as an earlier one. That file is kept as ${copy}.`;
  printNotice(stderr, 'warning', message);
}

/** Every earlier report is removed before a path that cannot be used ends the run. */
function openSinks(requests: readonly Request[], stdout: Sink, settings: Settings): Sink[] {
  const earlier = new EarlierReports(settings);
  const faults: string[] = [];
  const sinks = requests.map(({ name, file, custom }) => {
    if (file === undefined) return stdout;
    const sink = new FileSink(file, {
      beforeWriting: () => isUnknown && keepAside(file, earlier, settings),
      afterWriting: () => earlier.noteWritten(file),
    });
    let isUnknown = false;
    try {
      isUnknown = !earlier.remove(file);
      // A custom reporter's format is not known, and its note may be gone, or never have been made.
      if (isUnknown && !custom)
        throw new Error('a file is there that is not known as an earlier report, and it is kept unless you delete it');
      sink.probe();
    } catch (error) {
      const shown = projectPath(settings.root, file);
      faults.push(`Cannot write the ${name} report to ${shown}: ${messageOf(error)}. Choose another place.`);
    }
    return sink;
  });
  if (faults.length > 0) throw new UsageError(faults.join('\n'));
  return sinks;
}

async function open(request: Request, sink: Sink, settings: Settings): Promise<OpenReporter> {
  const { name, file, custom } = request;
  const output = sink instanceof StreamSink ? sink.output : undefined;
  // This format has no way to spell a CI system's command without loss, so its file keeps the text as it is.
  const isRawInLog =
    name === 'exception-log' && !custom && (output !== undefined || (file !== undefined && isDevice(file)));
  const context: ReporterContext = {
    write: (text) => sink.write(isRawInLog ? defuse(text) : text),
    root: settings.root,
    color: output !== undefined && takesColor(output),
    terminal: output && isTerminal(output) ? (output as { columns: number }) : undefined,
    rerunCommand: settings.rerunCommand,
  };
  if (!custom) return { name, sink, reporter: builtInReporters[name]!(context, settings) };
  try {
    const source = typeof custom === 'string' ? await importReporter(custom, settings) : custom;
    return { name, sink, reporter: await createReporter(source, context) };
  } catch (error) {
    throw new UsageError(`Cannot use the reporter ${name}: ${describeThrow(error, settings.root)}`);
  }
}

/** Also removes the log of an earlier run when this run's log goes elsewhere. */
function defaultLogSink({ stateFolder }: Settings): Sink | undefined {
  const path = join(stateFolder, 'exceptions.log');
  try {
    removeOwnFile(path);
    return new FileSink(path, { beforeWriting: () => makeStateFolder(stateFolder) });
  } catch {
    return undefined;
  }
}

/** Removes the reports of earlier runs. `inputs` are files that no report may replace. */
export async function openReporters(settings: Settings, inputs: readonly string[] = []): Promise<OpenReporters> {
  const requests = requestsOf(settings);
  checkTargets(requests, settings, inputs);
  const logSink = defaultLogSink(settings);
  const [stdout, stderr] = [new StreamSink(settings.stdout), new StreamSink(settings.stderr)];
  const sinks = openSinks(requests, stdout, settings);
  const isGithubOnStream = ({ name, file, custom }: Request): boolean => name === 'github' && !file && !custom;

  const reporters: OpenReporter[] = [];
  const takers: string[] = [];
  for (const [index, request] of requests.entries()) {
    if (isGithubOnStream(request)) continue;
    const opened = await open(request, sinks[index]!, settings);
    reporters.push(opened);
    if (opened.sink === stdout && (!request.custom || opened.reporter.takesStandardOutput)) takers.push(request.name);
  }
  if (takers.length > 1) {
    throw new UsageError(
      `The reporters ${takers.join(' and ')} would share standard output. Give one a file: -r ${takers[1]}=FILE.`,
    );
  }

  const showsNotices = takers.every((name) => FOR_PEOPLE.includes(name));
  // GitHub reads its commands from either stream. Before the console, so that the totals stay the last line.
  const addsGithub = isSet('GITHUB_ACTIONS') && settings.invocation.stdout === undefined;
  if (addsGithub || requests.some(isGithubOnStream)) {
    reporters.unshift(await open({ name: 'github' }, showsNotices ? stdout : stderr, settings));
  }
  if (takers.length === 0) reporters.push(await open({ name: 'console' }, stdout, settings));
  if (!showsNotices && settings.slowest > 0) {
    const custom = (context: ReporterContext): Reporter => slowestReporter(context, settings.slowest);
    reporters.push(await open({ name: 'slowest', custom }, stderr, settings));
  }
  if (logSink && !requests.some(({ name, file }) => name === 'exception-log' && file)) {
    reporters.push({ ...(await open({ name: 'exception-log' }, logSink, settings)), isOptional: true });
  }
  return { reporters, showsNotices };
}
