import { isAbsolute, join, posix, resolve, sep } from 'node:path';
import { statOf } from '../../../system/files';
import { expressionWithSlashes, withSlashes } from '../../../system/spelling';
import { CODE_ENDINGS } from '../../files/project-files';
import { findModule } from '../../options/import-module';
import type { Carried } from '../carried';
import { majorVersionOf } from '../manifest';
import { allCodeIn, listPassedOver, listSome, matching, withTypeScriptSources } from '../test-files';
import { escapeExpression, textsOf, type Told } from '../told';

const ONLY_PACKAGES = /^(?:<rootDir>)?[/\\[\]]*node_modules[/\\[\]]*$/;
const USUAL_ENDING = /^(?:[cm]?[jt]s|[jt]sx|json|node)$/;

const sourcesOf = (expressions: unknown): string[] =>
  [expressions ?? []]
    .flat()
    .map((expression) => (expression instanceof RegExp ? expression.source : String(expression)));

/** Turns Jest's ways to choose files into ours. Jest tries its patterns on absolute paths. */
export class JestFiles {
  private readonly roots: string[];
  private readonly paths: string[];

  constructor(
    private readonly carried: Carried,
    private readonly rootDir: string,
    private readonly told: Told,
  ) {
    this.roots = textsOf(told.roots ?? '.').map((root) => this.pathOf(root));
    this.paths = [...new Set(this.roots.flatMap((root) => allCodeIn(resolve(carried.root, root))))];
  }

  /** From the project's folder. */
  pathOf(written: string): string {
    return this.carried.globFrom(this.rootDir, written.replace('<rootDir>', '.')).replace(/(?<=.)\/$/, '');
  }

  /** Our patterns for expressions such as those of `testPathIgnorePatterns`. */
  patternsFor(key: string): string[] {
    return this.expressionsFor(key).map((source) => `regex:${source}`);
  }

  carryTestFiles(): void {
    const { carried, told, roots } = this;
    const globs = this.globs();
    const rooted = globs.map((glob) => this.withinRoots(glob));
    const expressions = this.expressionsFor('testRegex').flatMap((source) =>
      roots.map((root) => (root === '.' ? `regex:${source}` : `regex:^(?=/${escapeExpression(root)}/).*(?:${source})`)),
    );
    const include = [...new Set([...rooted.flatMap((within, index) => within ?? globs[index]!), ...expressions])];
    const exclude = [
      ...this.patternsFor('testPathIgnorePatterns'),
      ...this.patternsFor('modulePathIgnorePatterns'),
      ...(rooted.includes(undefined)
        ? [`regex:^/(?!${roots.map((root) => `${escapeExpression(root)}/`).join('|')})`]
        : []),
      ...this.pathFilter(),
    ];
    const excluded = new Set(matching(carried, exclude, this.paths));
    const matched = matching(carried, include, this.paths).filter((path) => !excluded.has(path));
    const endings = textsOf(told.moduleFileExtensions);
    const unknown = matched.filter((path) => endings.length > 0 && !endings.some((end) => path.endsWith(`.${end}`)));
    carried.set('include', withTypeScriptSources(carried, include, exclude));
    carried.set('exclude', [...new Set([...exclude, ...unknown.map((path) => `**/*${posix.extname(path)}`)])]);
    listPassedOver(
      carried,
      matched.filter((path) => !unknown.includes(path)),
    );
    this.carryMockFolders();
  }

  /** Why imports may lead to other files here, if they may. */
  differenceInEndings(): string | void {
    const endings = textsOf(this.told.moduleFileExtensions);
    const unusual = endings.filter((ending) => !USUAL_ENDING.test(ending));
    if (unusual.length > 0)
      return `an import without an ending does not find ${unusual.map((end) => `.${end}`).join(', ')}; use \`moduleNameMapper\``;
    const stems = this.paths.map((path) => path.replace(/\.\w+$/, ''));
    const shared = new Set(stems.filter((stem, index) => stem === stems[index - 1]));
    const otherwise = [...shared].filter((stem) => {
      const theirs = endings.map((ending) => `${stem}.${ending}`).find((path) => statOf(path));
      return !this.carried.context.isCompiled && theirs !== undefined && theirs !== findModule(stem, this.rootDir);
    });
    if (otherwise.length > 0)
      return `an import of ${listSome(otherwise.map((stem) => this.carried.pathTo(stem)))} finds another ending first here`;
  }

  private globs(): string[] {
    const { testMatch, testRegex } = this.told;
    if (textsOf(testMatch).length + textsOf(testRegex).length > 0)
      return textsOf(testMatch).map((glob) =>
        /^!?<rootDir>/.test(glob) || isAbsolute(glob) ? this.pathOf(glob) : withSlashes(glob),
      );
    const endings = (majorVersionOf('jest', this.carried.root) ?? 30) < 30 ? '{ts,tsx,js,jsx}' : CODE_ENDINGS;
    return [`**/*.{test,spec}.${endings}`, `**/{test,spec}.${endings}`, `**/__tests__/**/*.${endings}`];
  }

  /** Absent where no glob says that, as when the glob may name a root itself. */
  private withinRoots(glob: string): string[] | undefined {
    const { roots } = this;
    if (roots.includes('.') || glob.startsWith('!') || roots.some((root) => glob.startsWith(`${root}/`))) return [glob];
    const [, folder] = /^\*\*\/(?:([^/]+)\/)?/.exec(glob) ?? [undefined, '*'];
    const mayNameRoot =
      folder !== undefined && (/[^\w.-]/.test(folder) || roots.some((root) => root.split('/').includes(folder)));
    return mayNameRoot ? undefined : roots.map((root) => posix.join(root, glob));
  }

  private pathFilter(): string[] {
    const { _: operands, testPathPattern, testPathPatterns, runTestsByPath } = this.told;
    const sources = [operands, testPathPattern, testPathPatterns].flatMap(textsOf).map((source) => {
      const path = resolve(this.carried.context.project.root, source);
      const isPath = runTestsByPath || (source.startsWith('./') && statOf(path));
      return isPath
        ? `^/${escapeExpression(this.carried.pathTo(path).replace(/^\.$/, ''))}`
        : this.relative(expressionWithSlashes(source).replace(/^\.\//, '/'));
    });
    const { context, root } = this.carried;
    // Part of what they match may be the way to this project.
    const way = `/${posix.relative(context.project.root.replaceAll(sep, '/'), root.replaceAll(sep, '/'))}/`;
    if (sources.length === 0 || (way !== '//' && sources.some((source) => new RegExp(source, 'i').test(way))))
      return [];
    const own = sources.map((source) =>
      way !== '//' && `/${source}`.includes(way) ? `^/${`/${source}`.split(way)[1]}` : source,
    );
    return [`iregex:^(?=/)(?!.*(?:${own.join('|')}))`];
  }

  private expressionsFor(key: string): string[] {
    return sourcesOf(this.told[key])
      .map(expressionWithSlashes)
      .filter((source) => !ONLY_PACKAGES.test(source))
      .map((written) => {
        const source = this.relative(written);
        const absolute = new RegExp(
          written.replaceAll('<rootDir>', () => escapeExpression(this.rootDir.replaceAll(sep, '/'))),
        );
        const ours = new Set(matching(this.carried, [`regex:${source}`], this.paths));
        const differing = this.paths.filter((path) => absolute.test(path.replaceAll(sep, '/')) !== ours.has(path));
        if (differing.length > 0)
          this.carried.leave(
            key,
            `${written} is tried on paths from the project's folder here, which changes its answer for ${listSome(differing.map((path) => this.carried.pathTo(path)))}`,
          );
        return source;
      });
  }

  /** For paths that start at the project's folder, with a slash. */
  private relative(written: string): string {
    const { carried } = this;
    const start = (folder: string): string => (folder === '.' ? '^' : `^/${escapeExpression(folder)}`);
    const way = posix.relative(carried.context.project.root.replaceAll(sep, '/'), carried.root.replaceAll(sep, '/'));
    const source = written
      .replace(/\^?<rootDir>/g, () => start(this.pathOf('.')))
      .replaceAll(carried.root.replaceAll(sep, '/'), '^')
      .replace(new RegExp(`^/?${way === '' ? '(?!)' : escapeExpression(way)}(?=/)`), '^')
      .replaceAll('^^', '^')
      // In `./test/`, the dot stands for the last letter of the folder above.
      .replace(/(?<=^|(?<!\\)[(|]|\(\?:)\^?\.\+?(?=\\?\/)/g, '');
    return /^\^(?!\\?\/)/.test(source) ? `(?:${source})` : source;
  }

  private carryMockFolders(): void {
    const folders = this.roots.filter((root) => root !== '.' && root !== 'src').map((root) => `${root}/__mocks__`);
    const present = folders.filter((folder) => statOf(join(this.carried.root, folder)));
    this.carried.set('mockFolders', present);
  }
}
