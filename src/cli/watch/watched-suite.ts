import { basename, extname, resolve } from 'node:path';
import { isCode, isFile, readSource } from '../../system/files';
import type { Project } from '../options/project';
import type { Settings } from '../options/settings';
import { isLink } from '../changes/links';
import { isManualMock } from '../changes/mock-files';
import { findFiles, keyOf, type Selection } from '../files/find-files';
import type { LastResults } from '../select/last-results';

const stemOf = (path: string): string => basename(path, extname(path));

const IMPORTS = /\b(?:from|import|(?:import|require|mock|requireActual)\()\s*(['"`]).*?\1/g;

function textOf(path: string): string {
  try {
    return readSource(path);
  } catch {
    return '';
  }
}

/** The test files, and what each used when it last ran. */
export class WatchedSuite {
  selections: readonly Selection[];
  private readonly uses = new Map<string, ReadonlySet<string>>();
  private allInputs?: ReadonlySet<string>;

  constructor(
    private settings: Settings,
    private readonly lastResults: LastResults,
  ) {
    this.selections = findFiles(settings).selections;
  }

  /** Keeps what it knows of the projects that are not `concerned`. Returns the other projects' files, and new ones. */
  reconfigure(settings: Settings, isConcerned: (project: Project) => boolean): Selection[] {
    const earlier = new Set(this.selections.map(keyOf));
    this.selections = findFiles(settings).selections;
    this.settings = settings;
    this.allInputs = undefined;
    const affected = this.selections.filter(
      (selection) => isConcerned(selection.project) || !earlier.has(keyOf(selection)),
    );
    for (const selection of affected) this.uses.delete(keyOf(selection));
    return affected;
  }

  get failing(): Selection[] {
    return this.selections.filter((selection) => this.lastResults.isFailing(selection));
  }

  /** A project's test files, and all that they have used. */
  inputsOf(project: Project): string[] {
    const own = this.selections.filter((selection) => selection.project === project);
    return [
      ...new Set(
        own.flatMap((selection) => [
          resolve(this.settings.root, selection.file),
          ...(this.uses.get(keyOf(selection)) ?? []),
        ]),
      ),
    ];
  }

  /** The test files, and all that they have used. */
  get inputs(): ReadonlySet<string> {
    if (this.allInputs) return this.allInputs;
    const inputs = new Set(this.selections.map(({ file }) => resolve(this.settings.root, file)));
    for (const used of this.uses.values()) for (const path of used) inputs.add(path);
    return (this.allInputs = inputs);
  }

  /** Whether nothing suggests that a run writes this input. Code that writes a file mostly spells its name. */
  isHandWritten(path: string, isNew: boolean): boolean {
    if (this.settings.snapshotMode === 'all' && textOf(path).includes('InlineSnapshot')) return false;
    if (this.isTestFile(path)) return true;
    const name = basename(path);
    const spellsIt = (input: string): boolean => input !== path && textOf(input).replace(IMPORTS, '').includes(name);
    return !isNew && isCode(path) && ![...this.inputs].some(spellsIt);
  }

  /** A run of only some tests may not reach every dynamic import, so what was seen earlier is kept. */
  noteUses(selection: Selection, paths: readonly string[] | undefined, isWhole: boolean): void {
    const key = keyOf(selection);
    const earlier = isWhole && !this.lastResults.isFailing(selection) ? [] : (this.uses.get(key) ?? []);
    this.allInputs = undefined;
    if (paths) this.uses.set(key, new Set([...earlier, ...paths]));
    else this.uses.delete(key);
  }

  /** Also notices the test files that have come and gone. */
  affectedBy(changed: readonly string[]): Selection[] {
    const allUses = [...this.uses.values()];
    const unknown = changed.filter((path) => isCode(path) && !allUses.some((used) => used.has(path)));
    if (unknown.length > 0 || changed.some((path) => !isFile(path))) this.findAgain();
    // Files are known by their real paths, and a mock by none until it is loaded, so nothing tells who gets these.
    const isNewMock = (path: string): boolean => isManualMock(path) && isFile(path) && !this.inputs.has(path);
    if (changed.some((path) => isNewMock(path) || isLink(path))) return [...this.selections];
    // A new file can be the one that an import missed, or take over from another, as `a.ts` does from `a.js`.
    const arrivals = unknown.filter((path) => isFile(path) && !this.isTestFile(path));
    const mayReplace = (path: string): boolean =>
      arrivals.some(
        (arrival) =>
          path.startsWith(arrival.slice(0, -extname(arrival).length)) &&
          [stemOf(arrival), 'index'].includes(stemOf(path)),
      );
    const mayBeMissed = arrivals.length > 0 || changed.some((path) => path.endsWith('.json'));

    return this.selections.filter((selection) => {
      const [{ file }, used] = [selection, this.uses.get(keyOf(selection))];
      if (!used) return changed.some(isCode);
      if (changed.some((path) => used.has(path)) || changed.includes(resolve(this.settings.root, file))) return true;
      return (
        (mayBeMissed && this.lastResults.isFailing(selection)) || (arrivals.length > 0 && [...used].some(mayReplace))
      );
    });
  }

  private isTestFile(path: string): boolean {
    return this.selections.some(({ file }) => resolve(this.settings.root, file) === path);
  }

  private findAgain(): void {
    this.allInputs = undefined;
    try {
      this.selections = findFiles(this.settings).selections;
    } catch {
      // A file that was named is gone, perhaps only while it is being saved.
      this.selections = this.selections.filter(({ file }) => isFile(resolve(this.settings.root, file)));
    }
  }
}
