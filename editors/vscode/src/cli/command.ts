import { spawn, type ChildProcess } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { constants, setPriority, tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Project } from '../projects';
import { describeMissingCli, findCli, howToInstall } from './install';

/** Windows allows 32,767 characters for the whole command. */
const MAX_TARGETS_LENGTH = 8000;
const KILL_AFTER_MS = 2000;
const KEPT_ERROR_LINES = 40;
/** A configuration may print to the same stream, even in the middle of a line. */
const MESSAGE_START = /\{"(?:type|version)":/;

export interface Command<Message> {
  readonly args: readonly string[];
  /** Files and ids. Without them, the whole project. */
  readonly targets?: readonly string[];
  readonly signal: AbortSignal;
  readonly isBackground?: boolean;
  onMessage(message: Message): void;
  /** A line that is no message. */
  onText?(line: string): void;
}

export interface Ending {
  readonly exitCode: number | null;
  /** What to tell the user, should the command not have done its work. */
  readonly complaint: string;
}

function parseMessage(line: string): unknown {
  try {
    return JSON.parse(line.slice(Math.max(0, line.search(MESSAGE_START))));
  } catch {
    return undefined;
  }
}

function explain(project: Project, printed: string, how: string): string {
  if (/Unknown option '--(?:editor|files-only|select-from)'/.test(printed))
    return `${howToInstall(project.folder)}: the annot-test there is too old for this extension.`;
  const fault = printed.replace(/^Error: /m, '');
  if (/^Cannot load /m.test(fault)) return `Fix the configuration and save it. ${fault}`;
  return fault || `annot-test ${how}. Run "npx annot-test" in ${project.folder} to see why.`;
}

/** On the first signal the CLI ends its workers. If it has to be killed, they end with it. */
function stop(child: ChildProcess): void {
  child.kill();
  setTimeout(() => child.kill('SIGKILL'), KILL_AFTER_MS).unref();
}

function lowerPriority({ pid }: ChildProcess): void {
  try {
    if (pid) setPriority(pid, constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // It has ended already, or the system does not allow this.
  }
}

function follow<Message>(project: Project, args: string[], command: Command<Message>): Promise<Ending> {
  const { nodePath, env } = project.settings;
  const child = spawn(nodePath, args, {
    cwd: project.folder,
    // The editor sets the first for itself. A test that starts Electron must not inherit it.
    env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined, FORCE_COLOR: undefined, ...env },
    windowsHide: true,
  });
  if (command.isBackground) lowerPriority(child);
  const errorLines: string[] = [];
  createInterface(child.stdout).on('line', (line) => {
    const message = MESSAGE_START.test(line) && parseMessage(line);
    if (message) command.onMessage(message as Message);
    else command.onText?.(line);
  });
  createInterface(child.stderr).on('line', (line) => {
    if (errorLines.push(line) > KEPT_ERROR_LINES) errorLines.shift();
    command.onText?.(line);
  });
  const abort = (): void => stop(child);
  command.signal.addEventListener('abort', abort);
  return new Promise<Ending>((resolve) => {
    child.on('error', ({ message }) => {
      const complaint = `Set "annotTest.nodePath" to the path of Node.js: "${nodePath}" cannot be started (${message}).`;
      resolve({ exitCode: null, complaint });
    });
    child.on('close', (exitCode, signal) => {
      const how = signal ? `was ended by ${signal}` : `ended with code ${exitCode}`;
      resolve({ exitCode, complaint: explain(project, errorLines.join('\n').trim(), how) });
    });
  }).finally(() => command.signal.removeEventListener('abort', abort));
}

/** Runs the project's own annot-test, and hands on each line of JSON that it prints. */
export async function runCommand<Message>(project: Project, command: Command<Message>): Promise<Ending> {
  if (command.signal.aborted) return { exitCode: null, complaint: 'It was cancelled.' };
  const cli = findCli(project.folder);
  if (!cli) return { exitCode: null, complaint: describeMissingCli(project.folder) };
  const config = project.config === undefined ? [] : [`--config=${project.config}`];
  const args = [cli, ...command.args, '--editor', ...config, ...project.settings.args];
  // A name that starts with a dash would be read as a flag.
  const targets = (command.targets ?? []).map((target) => `./${target}`);
  const text = JSON.stringify(targets);
  let scratch: string | undefined;
  try {
    if (text.length <= MAX_TARGETS_LENGTH && !text.includes('\\u0000'))
      return await follow(project, [...args, ...targets], command);
    scratch = mkdtempSync(join(tmpdir(), 'annot-test-selection-'));
    writeFileSync(join(scratch, 'targets.json'), text);
    return await follow(project, [...args, '--select-from', join(scratch, 'targets.json')], command);
  } catch (error) {
    return {
      exitCode: null,
      complaint: `Check the annotTest settings: annot-test cannot be started (${(error as Error).message}).`,
    };
  } finally {
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }
}
