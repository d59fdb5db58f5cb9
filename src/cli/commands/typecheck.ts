import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { projectPath } from '../../system/paths';
import type { ErrorInfo, TestFinished } from '../../events/events';
import { typeErrorsId } from '../../events/names';
import { Relocation } from '../../events/relocation';
import { makeStateFolder } from '../../system/state-folder';
import { withPassingFile } from '../../system/user-files';
import { isFile, isTypeScript } from '../../system/files';
import { ProjectSettings } from '../../loader/resolve/project-settings';
import { Tsconfig } from '../../loader/resolve/tsconfig';
import { messageOf } from '../exit-codes';
import type { Selection } from '../files/find-files';
import type { Project } from '../options/project';
import { findCompiler } from '../typecheck/compiler';
import { typesWithoutVitest, vitestTypesFor } from '../typecheck/vitest-types';
import { widen } from '../typecheck/widen';

const DIAGNOSTIC = /^(?:(.+)\((\d+),(\d+)\): )?error (TS\d+): (.*(?:\n[ \t].*)*)/gm;

/** Of `a.ts` and `a.tsx`, a tsconfig's `include` takes only the first. */
function isShadowed(path: string): boolean {
  return path.endsWith('.tsx') && isFile(path.slice(0, -1));
}

/** The tsconfigs to check, each with the test files that it governs but does not include. */
function tsconfigsOf({ root, worker }: Project, files: readonly string[]): Map<Tsconfig | undefined, string[]> {
  const compiling = new ProjectSettings(worker.tsconfig);
  const byPath = new Map<string | undefined, [Tsconfig | undefined, string[]]>();
  const add = (tsconfig: Tsconfig | undefined): string[] => {
    if (!byPath.has(tsconfig?.path)) {
      byPath.set(tsconfig?.path, [tsconfig, []]);
      for (const path of tsconfig?.references ?? []) add(new Tsconfig(path));
    }
    return byPath.get(tsconfig?.path)![1];
  };
  const own = worker.tsconfig ?? join(root, 'tsconfig.json');
  if (isFile(own)) add(new Tsconfig(own));
  for (const path of files.map((file) => resolve(root, file)).filter(isTypeScript)) {
    const { tsconfig } = compiling.of(path);
    const leftOut = add(tsconfig);
    if (!tsconfig?.includes(path) || isShadowed(path)) leftOut.push(path);
  }
  return new Map([...byPath.values()].filter(([tsconfig, leftOut]) => leftOut.length > 0 || !tsconfig?.isSolution));
}

function errorsIn(output: string, root: string, shownAs: string): ErrorInfo[] {
  return Array.from(output.replaceAll('\r', '').matchAll(DIAGNOSTIC), ([, file, line, column, code, message]) => {
    const isPlaced = file !== undefined && !file.includes('.annot-test');
    const location = isPlaced
      ? { file: projectPath(root, resolve(root, file)), line: Number(line), column: Number(column) }
      : { file: shownAs, line: 1 };
    return { type: code!, message: message!, assertion: false, frames: [], location };
  });
}

function failureAt(file: string, message: string): ErrorInfo {
  return { type: 'TypecheckError', message, assertion: false, frames: [], location: { file, line: 1 } };
}

function runCompiler(args: string[], root: string, shownAs: string, signal?: AbortSignal): Promise<ErrorInfo[]> {
  const command = [findCompiler(root), '--noEmit', '--pretty', 'false', ...args];
  return new Promise((done) => {
    execFile(process.execPath, command, { cwd: root, signal, maxBuffer: 2 ** 28 }, (error, stdout, stderr) => {
      const errors = errorsIn(stdout, root, shownAs);
      const hasCrashed = error && errors.length === 0 && !signal?.aborted;
      done(hasCrashed ? [failureAt(shownAs, `tsc failed: ${(stderr || stdout || error.message).trim()}`)] : errors);
    });
  });
}

async function findTypeErrors(project: Project, files: readonly string[], signal?: AbortSignal): Promise<ErrorInfo[]> {
  const { root } = project;
  const stateFolder = join(root, '.annot-test');
  const errors: ErrorInfo[] = [];
  let scratch: string | undefined;
  const inScratch = (name: string): string => {
    makeStateFolder(stateFolder);
    return join((scratch ??= mkdtempSync(join(stateFolder, 'typecheck-'))), name);
  };
  try {
    for (const [tsconfig, leftOut] of tsconfigsOf(project, files)) {
      const check = (...args: string[]): Promise<ErrorInfo[]> =>
        runCompiler(['-p', ...args], root, projectPath(root, tsconfig?.path ?? leftOut[0]!), signal);
      const ofVitest = vitestTypesFor(project, tsconfig, [
        ...leftOut,
        ...files.filter((path) => tsconfig?.includes(path)),
      ]);
      if (leftOut.length > 0 || ofVitest) {
        const folder = tsconfig ? dirname(tsconfig.path) : root;
        const widened = ofVitest
          ? widen(tsconfig, [...leftOut, ofVitest], root, tsconfig && typesWithoutVitest(tsconfig))
          : widen(tsconfig, leftOut, root);
        errors.push(...(await withPassingFile(folder, JSON.stringify(widened), check)));
      } else {
        const { path, options } = tsconfig!;
        const state = options.incremental || options.composite ? ['--tsBuildInfoFile', inScratch('build-info')] : [];
        errors.push(...(await check(path, ...state)));
      }
    }
  } catch (error) {
    errors.push(failureAt('tsconfig.json', `The types could not be checked: ${messageOf(error)}`));
  } finally {
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }
  return errors;
}

/** At the top of a workspace, a tsconfig that names no files is mostly just a base for the packages'. */
function isOnlyBase({ root, worker }: Project): boolean {
  const path = worker.tsconfig ?? join(root, 'tsconfig.json');
  try {
    const tsconfig = isFile(path) ? new Tsconfig(path) : undefined;
    return (tsconfig?.fileLists.include ?? tsconfig?.fileLists.files) === undefined;
  } catch {
    // The check reports it.
    return false;
  }
}

/** Gives one failed result for each file with type errors. `root` is that of the run. It never rejects. */
export async function typecheck(
  projects: readonly Project[],
  selections: readonly Selection[],
  root: string,
  signal?: AbortSignal,
): Promise<TestFinished[]> {
  const errors: ErrorInfo[] = [];
  const isAlike = (one: Project, other: Project): boolean =>
    one.root === other.root && one.worker.tsconfig === other.worker.tsconfig;
  for (const project of projects.filter((one) => projects.find((other) => isAlike(one, other)) === one)) {
    const own = selections.filter((selection) => selection.project.typecheck && isAlike(selection.project, project));
    if (own.length === 0 && project.kind === 'rest' && isOnlyBase(project)) continue;
    const found = await findTypeErrors(
      project,
      own.map(({ file }) => resolve(root, file)),
      signal,
    );
    errors.push(...found.map(new Relocation(project.folder).error));
  }
  const byFile = new Map<string, Map<string, ErrorInfo>>();
  for (const error of errors) {
    const { file } = error.location!;
    // Two projects that share a file both report its errors.
    byFile.set(file, (byFile.get(file) ?? new Map<string, ErrorInfo>()).set(JSON.stringify(error), error));
  }
  return Array.from(byFile, ([file, distinct]): TestFinished => {
    const errors = [...distinct.values()];
    const names = { id: typeErrorsId(file), className: '', method: '', suites: [], name: 'checking types' };
    const test = { ...names, kind: 'problem' as const, file, location: errors[0]!.location!, tags: [], useCases: [] };
    return {
      type: 'test-finished',
      test,
      status: 'failed',
      durationMs: 0,
      errors,
      failedAttempts: [],
      stdout: '',
      stderr: '',
    };
  });
}
