import { readdirSync, type Dirent } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { isCode, isDeclarationFile, isFile } from '../../system/files';
import { projectPath } from '../../system/paths';
import { inEitherCase } from '../../system/spelling';
import { ProjectSettings } from '../../loader/resolve/project-settings';
import type { Project } from '../options/project';
import { filesWithTests } from './test-content';

export const CODE_ENDINGS = '{ts,tsx,mts,cts,js,jsx,mjs,cjs}';
export const DEFAULT_TEST_FILES = `**/*.{test,spec}.${CODE_ENDINGS}`;
export const DEFAULT_TEST_NAME = /\.(?:test|spec)\.(?:[cm]?[jt]s|[jt]sx)$/;

/** These are build output only at the top of a package: `src/build` is somebody's source. */
export const OUTPUT_FOLDERS = ['dist', 'build', 'out', 'coverage'];

/** Sorted, with forward slashes, outside `node_modules`. Links to files are followed, and links to folders are not. */
export function globFiles(folder: string, globs: readonly string[]): string[] {
  const fastGlob = require('fast-glob') as typeof import('fast-glob');
  const namesHiddenFolder = globs.some((glob) => /(?:^|\/)\.[^./]/.test(glob));
  const entries = fastGlob.sync(globs.map(inEitherCase), {
    cwd: folder,
    ignore: ['**/node_modules/**', ...(namesHiddenFolder ? [] : ['**/.*/**/*'])],
    objectMode: true,
    onlyFiles: false,
    followSymbolicLinks: false,
    suppressErrors: true,
  });
  const files = entries.filter(({ dirent, path }) => dirent.isFile() || isFile(resolve(folder, path)));
  return files.map(({ path }) => path).sort();
}

/** Tells a project's own files from what a build made of them. */
export class BuildOutput {
  private readonly compiling: ProjectSettings;

  constructor(private readonly project: Project) {
    this.compiling = new ProjectSettings(project.worker.tsconfig);
  }

  /** `file` is relative to `folder`, which the user chose, and which therefore is not judged itself. */
  holds(folder: string, file: string): boolean {
    const path = resolve(folder, file);
    const parts = file.split('/').slice(0, -1);
    const isInOutputFolder = parts.some((name, depth) => {
      if (!OUTPUT_FOLDERS.includes(name)) return false;
      const parent = join(folder, ...parts.slice(0, depth));
      return parent === this.project.root || isFile(join(parent, 'package.json'));
    });
    return isInOutputFolder || isDeclarationFile(path) || (/\.[cm]?jsx?$/.test(path) && this.isEmitted(folder, path));
  }

  private isEmitted(folder: string, path: string): boolean {
    const stem = path.replace(/jsx?$/, '');
    if (isFile(`${stem}ts`) || isFile(`${stem}tsx`)) return true;
    try {
      const { tsconfig } = this.compiling.of(path);
      const outDir = tsconfig?.options.outDir && resolve(dirname(tsconfig.path), tsconfig.options.outDir) + sep;
      return !!outDir && path.startsWith(outDir) && !(folder + sep).startsWith(outDir);
    } catch {
      // Loading the file reports a broken tsconfig.
      return false;
    }
  }
}

/** Like `globFiles`, for the search that nearly every run makes: loading a glob library would take longer than it does. */
export function* codeBelow(folder: string, skipped: readonly string[], prefix = ''): Generator<string> {
  let entries: Dirent[];
  try {
    entries = readdirSync(folder, { withFileTypes: true });
  } catch {
    return;
  }
  for (const entry of entries) {
    const { name } = entry;
    if (name.startsWith('.') || name === 'node_modules') continue;
    if (entry.isDirectory() && !skipped.includes(prefix + name))
      yield* codeBelow(join(folder, name), skipped, `${prefix}${name}/`);
    else if (isCode(name) && (entry.isFile() || isFile(join(folder, name)))) yield prefix + name;
  }
}

/** The paths of the project's own code in `folder`. `isWanted` gets each file relative to that. */
export function codeFiles(project: Project, folder: string, isWanted = (_file: string) => true): string[] {
  const output = new BuildOutput(project);
  const ofOthers = project.leftToOthers.map((path) => projectPath(folder, path));
  const files = [...codeBelow(folder, [...(folder === project.root ? OUTPUT_FOLDERS : []), ...ofOthers])];
  return files.filter((file) => isWanted(file) && !output.holds(folder, file)).map((file) => join(folder, file));
}

/** The files in `folder` that are tests by their name, or if there is none, by their content. */
export function defaultTestFiles(project: Project, folder: string): string[] {
  const named = codeFiles(project, folder, (file) => DEFAULT_TEST_NAME.test(file));
  // The other projects have tests by name, so what is left beside them is not searched.
  return named.length > 0 || (project.kind === 'rest' && folder === project.root)
    ? named
    : filesWithTests(codeFiles(project, folder));
}
