// A package is evaluated once in a worker, but what it does to the process as it loads (a polyfill, a patch, some
// environment variables) is undone after each file like anything else. So it is recorded, and done again for each
// file that imports the package, directly or through another.
import Module, { isBuiltin } from 'node:module';
import { isAbsolute, sep } from 'node:path';
import { isModuleNamespaceObject } from 'node:util/types';
import { providedModules } from '../entries/provided';
import { packageHolding } from '../loader/files';
import type { Namespace } from '../loader/link/namespace';
import { nodeParent, type ParentLoader } from '../loader/link/parent';
import { filesBehind, mayBeEsModule, packagesBehind } from './package-graph';
import { thenFinally, whilePaused } from './channel/pauses';
import type { SharedState } from './cleanup/shared-state';
import type { Change } from './cleanup/watched-object';
import { announceWorkingFolder } from './cleanup/watched-process';

/** Entries of one package can share a file that has the effect. Each look costs time, so only the first few get one. */
const INNER_FILES_WATCHED = 4;

/** An ES module's imports cannot be watched, so the built-ins that packages tend to patch are watched beforehand. */
const PATCHED_BUILT_INS = ['fs', 'http', 'https', 'net', 'tls', 'dns', 'child_process', 'timers'];

interface Effect {
  /** The file whose loading caused it. */
  readonly entry: string;
  readonly changes: Change[];
  /** Whether it came in through another package. One that only tests import is no part of any other. */
  isIndirect: boolean;
}

interface ModuleInternals {
  _load(request: string, parent: { filename?: string } | undefined, isMain: boolean): unknown;
  _resolveFilename(request: string, parent: unknown): string;
}

/** The parent loader of every test file's namespace. */
export class Packages implements ParentLoader {
  /** Set once a package has wrapped a file's own patch, which would come back with the package. */
  hasCapturedPatch = false;
  private readonly effects = new Map<string, Effect>();
  private readonly applied = new Set<Effect>();
  private readonly loaded = new Map<string, { exports: unknown }>();
  private readonly entered = new Set<string>();
  /** For each entry that is loading, innermost last, the changes so far. */
  private readonly loading: Change[][] = [];
  private readonly behind = new Map<string, Set<string>>();
  private patchesOfFile: Change[] = [];
  private innerFilesLeft = 0;
  private isLoadingForRunner = false;

  constructor(
    private readonly state: SharedState,
    private readonly currentNamespace: () => Namespace | undefined,
  ) {
    this.hookRequire(Module as unknown as ModuleInternals);
  }

  get isLoading(): boolean {
    return this.loading.length > 0 || this.isLoadingForRunner;
  }

  load(id: string): ReturnType<ParentLoader['load']> {
    if (isBuiltin(id)) return nodeParent.load(id);
    this.replayFor(id);
    const known = this.loaded.get(id);
    if (known) return known;
    const keep = (result: { exports: unknown }): { exports: unknown } => {
      if (!this.forgetIfItOnlyReadsSettings(id, result.exports)) this.loaded.set(id, result);
      return result;
    };
    this.innerFilesLeft = INNER_FILES_WATCHED;
    const result = whilePaused(() => this.record(id, false, () => nodeParent.load(id)));
    return 'then' in result ? result.then(keep) : keep(result);
  }

  startFile(): void {
    this.applied.clear();
    this.patchesOfFile = [];
  }

  /**
   * What `dotenv/config` and its like do depends on the files and the variables of the moment, so a record of it is
   * of no use. They export nothing, so running them again makes no second copy of anything.
   */
  private forgetIfItOnlyReadsSettings(entry: string, exports: unknown): boolean {
    const isEmpty = typeof exports === 'object' && !isModuleNamespaceObject(exports) && isEmptyObject(exports);
    if (!isEmpty) return false;
    const effects = [...filesBehind(entry)].flatMap((file) => this.effects.get(file) ?? []);
    if (effects.some(({ changes }) => changes.some(({ kind }) => kind !== 'environment'))) return false;
    for (const file of [entry, ...effects.map((effect) => effect.entry)]) {
      this.effects.delete(file);
      this.entered.delete(file);
      this.behind.delete(file);
      delete require.cache[file];
    }
    return true;
  }

  private replayFor(entry: string): void {
    this.replay(
      ...[...this.effects.values()].filter((effect) => !this.applied.has(effect) && this.leadsTo(entry, effect)),
    );
  }

  private leadsTo(entry: string, effect: Effect): boolean {
    if (entry === effect.entry) return true;
    if (!this.behind.has(entry) && require.cache[entry]?.loaded) this.behind.set(entry, filesBehind(entry));
    if (this.behind.get(entry)?.has(effect.entry)) return true;

    // An ES module's imports cannot be watched, so a declared dependency counts as loaded. That would be wrong
    // for an opt-in entry such as `dotenv/config`, which counts only once a package has been seen to load it.
    const [folder, source] = [packageHolding(entry)?.folder, packageHolding(effect.entry)?.folder];
    const mayBeImported = effect.isIndirect || !effect.changes.some(({ kind }) => kind === 'environment');
    if (!folder || !source || !mayBeImported) return false;
    return source === folder ? effect.isIndirect : packagesBehind(folder).has(source);
  }

  private replay(...effects: (Effect | undefined)[]): void {
    const due = effects.filter((effect): effect is Effect => effect !== undefined && !this.applied.has(effect));
    if (due.length === 0) return;
    this.collectChanges();
    for (const effect of due) {
      this.applied.add(effect);
      for (const change of effect.changes) change.redo();
      if (effect.changes.some(({ key }) => key === 'chdir')) announceWorkingFolder();
    }
    this.state.remember(this.state.takeChanges());
  }

  /** Gives the changes since the last look to whatever is loading, or else to the test file. */
  private collectChanges(): void {
    const changes = this.state.takeChanges();
    const current = this.loading.at(-1);
    if (!current) {
      this.patchesOfFile.push(...changes);
      return this.state.remember(changes);
    }
    for (const change of changes) {
      const isSameMember = ({ object, key }: Change): boolean => object === change.object && key === change.key;
      this.hasCapturedPatch ||= change.object !== undefined && this.patchesOfFile.some(isSameMember);
      // Stack traces stay mapped even if source-map-support comes along, which knows nothing of our compiled code.
      if (change.key === 'prepareStackTrace') change.undo();
      else current.push(change);
    }
    if (changes.some(({ key }) => key === 'prepareStackTrace')) this.state.takeChanges();
    // What a package makes permanent, such as a registry under a symbol, is its own state and is shared like it.
    this.state.remember(changes.map((change) => ({ ...change, undo: () => change.undo() || true })));
  }

  private record<Result>(entry: string, isIndirect: boolean, load: () => Result): Result {
    this.entered.add(entry);
    if (mayBeEsModule(entry)) for (const name of PATCHED_BUILT_INS) process.getBuiltinModule(name);
    this.collectChanges();
    const changes: Change[] = [];
    this.loading.push(changes);
    return thenFinally(load, () => {
      this.collectChanges();
      this.loading.splice(this.loading.indexOf(changes), 1);
      if (changes.length === 0) return;
      const effect = { entry, changes, isIndirect };
      this.effects.set(entry, effect);
      this.applied.add(effect);
    });
  }

  /** The runner's own libraries, such as the compilers and `expect`, stay as they load. */
  private loadForRunner(load: () => unknown): unknown {
    this.collectChanges();
    this.isLoadingForRunner = true;
    try {
      return whilePaused(() => ({ exports: load() })).exports;
    } finally {
      this.isLoadingForRunner = false;
      this.state.takeChanges();
    }
  }

  private hookRequire(internals: ModuleInternals): void {
    const { _load: load } = internals;
    const loadedForRunner = new Set<string>();
    internals._load = (request, parent, isMain, ...rest: []) => {
      const proceed = (): unknown => load.call(internals, request, parent, isMain, ...rest);
      if (this.isLoadingForRunner) return proceed();
      if (request.startsWith('.')) {
        if (this.loading.length === 0 || (this.innerFilesLeft <= 0 && this.effects.size === 0)) return proceed();
        const inner = internals._resolveFilename(request, parent);
        if (require.cache[inner]) this.replay(this.effects.get(inner));
        if (require.cache[inner] || this.innerFilesLeft-- <= 0) return proceed();
        return this.record(inner, false, () => ({ exports: proceed() })).exports;
      }
      if (isBuiltin(request)) return this.state.watchBuiltIn(proceed() as object);
      if (parent?.filename?.startsWith(__dirname + sep)) {
        const isKnown = isAbsolute(request) || loadedForRunner.size === loadedForRunner.add(request).size;
        return isKnown ? proceed() : this.loadForRunner(proceed);
      }

      if (request.startsWith('annot-test') && Object.hasOwn(providedModules, request))
        return providedModules[request]!();
      const asker = parent?.filename;
      const mayBeOwn = isAbsolute(request) && !request.startsWith(__dirname) && asker && packageHolding(asker);
      const own = mayBeOwn ? this.currentNamespace()?.requireForPackage(request, asker) : undefined;
      if (own) return own.exports;

      const entry = internals._resolveFilename(request, parent);
      const effect = this.effects.get(entry);
      if (effect) effect.isIndirect = true;
      if (require.cache[entry]) this.replayFor(entry);
      const isInner = isAbsolute(request) && parent?.filename !== undefined;
      if (this.entered.has(entry) || isInner) return proceed();
      return this.record(entry, true, () => ({ exports: proceed() })).exports;
    };
  }
}

function isEmptyObject(value: object | null): boolean {
  if (value === null || Object.getPrototypeOf(value) !== Object.prototype) return false;
  return Reflect.ownKeys(value).every((key) => key === '__esModule');
}
