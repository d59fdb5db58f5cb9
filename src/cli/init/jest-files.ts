import { isAbsolute, posix, resolve } from 'node:path';
import { projectPath } from '../../system/paths';
import type { Project } from '../options/project';
import { Globs } from '../files/globs';
import { CODE_ENDINGS, codeFiles, DEFAULT_TEST_FILES, DEFAULT_TEST_NAME } from '../files/project-files';
import type { Carried } from './carried';
import { regexAsGlobs } from './regex-globs';
import { textsOf, type Told } from './told';

const JEST_DEFAULT = [`**/__tests__/**/*.${CODE_ENDINGS}`, DEFAULT_TEST_FILES, `**/{test,spec}.${CODE_ENDINGS}`];

/** Turns Jest's ways to choose files into globs, and checks them against the files that the project has. */
export class JestFiles {
  private readonly files: string[];

  constructor(
    project: Project,
    private readonly carried: Carried,
    private readonly rootDir: string,
  ) {
    this.files = codeFiles(project, carried.root).map((path) => projectPath(carried.root, path));
  }

  /** From the project's folder. */
  pathOf(written: string): string {
    const [, not, path] = /^(!?)(?:<rootDir>\/?)?(.*)$/s.exec(written)!;
    return not + (projectPath(this.carried.root, resolve(this.rootDir, path!)) || '.');
  }

  /** The globs for expressions such as those of `testPathIgnorePatterns`. Failing that, the files that they match. */
  globsFor(key: string, expressions: unknown): string[] {
    return this.sourcesOf(expressions).flatMap((source) => {
      const globs = regexAsGlobs(source);
      const matched = this.matching([source]);
      if (globs && String(this.globbed(globs)) === String(matched)) return globs;
      this.carried.left.push(`${key}: no glob says ${source}, so the files that it matches today are listed`);
      return matched;
    });
  }

  carryTestFiles(told: Told): void {
    const roots = textsOf(told.roots ?? '.').map((root) => this.pathOf(root));
    const written = textsOf(told.testMatch).map((glob) =>
      glob.includes('<rootDir>') || isAbsolute(glob) ? this.pathOf(glob) : glob,
    );
    const isDefault = written.length === 0 && textsOf(told.testRegex).length === 0;
    const defaults = JEST_DEFAULT.filter((glob) => glob === DEFAULT_TEST_FILES || this.globbed([glob]).length > 0);
    const globs = isDefault ? defaults : [...written, ...this.globsFor('testRegex', told.testRegex)];
    const exclude = ['testPathIgnorePatterns', 'modulePathIgnorePatterns']
      .flatMap((key) => this.globsFor(key, told[key]))
      .filter((glob) => !glob.includes('node_modules'));

    const inRoots = new Set(this.globbed(roots));
    const excluded = new Set(this.globbed(exclude));
    const taken = (by: readonly string[]): string[] => this.globbed(by).filter((file) => !excluded.has(file));
    const endings = textsOf(told.moduleFileExtensions);
    const isKnown = (file: string): boolean => endings.length === 0 || endings.some((end) => file.endsWith(`.${end}`));
    const wanted = taken(globs).filter((file) => inRoots.has(file) && isKnown(file));
    const rooted = globs.flatMap((glob) => (glob.startsWith('**/') ? roots.map((root) => within(root, glob)) : glob));
    const isEnough = new Set(taken(rooted));
    const include = wanted.every((file) => isEnough.has(file)) ? rooted : globs;
    const surplus = taken(include).filter((file) => !wanted.includes(file));

    const isOurDefault = String(include) === DEFAULT_TEST_FILES && wanted.some((file) => DEFAULT_TEST_NAME.test(file));
    if (!isOurDefault) this.carried.set('include', [...new Set(include)]);
    this.carried.set('exclude', [...exclude, ...surplus]);
  }

  private sourcesOf(expressions: unknown): string[] {
    const folder = this.pathOf('.');
    const start = folder === '.' ? '^' : `^/${folder.replace(/[^\w/ -]/g, '\\$&')}`;
    return [expressions ?? []]
      .flat()
      .map((expression) => (expression instanceof RegExp ? expression.source : String(expression)))
      .map((source) =>
        source
          .replace(/^\^?<rootDir>/, start)
          .replace(this.carried.root, '^')
          .replace('^^', '^'),
      );
  }

  private matching(sources: readonly string[]): string[] {
    return this.files.filter((file) => sources.some((source) => new RegExp(source).test(`/${file}`)));
  }

  private globbed(written: readonly string[]): string[] {
    const globs = new Globs(this.carried.root, written);
    return this.files.filter((file) => globs.matches(resolve(this.carried.root, file)));
  }
}

/** A glob that names the root itself, as `**` + `/test/*.ts` does for the root `test`, already leads there. */
function within(root: string, glob: string): string {
  return glob.startsWith(`**/${root}/`) ? glob.slice(3) : posix.join(root, glob);
}
