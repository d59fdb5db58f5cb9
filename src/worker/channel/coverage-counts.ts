import { fileURLToPath } from 'node:url';
import { CompiledModule, mappedScripts } from '../../loader/cache/compiled-module';
import type { Namespace } from '../../loader/link/namespace';
import { now } from '../../system/clock';
import { packageHolding } from '../../system/files';
import { send } from './channel';
import type { ScriptCounts, V8Function } from './messages';
import { startCounting } from './precise-coverage';

const MAX_LAYOUTS = 4;

/** Counts are put off for no longer than this, which bounds what is run again if the worker is lost. */
const MAX_UNCOUNTED_MS = 200;
/** Fewer than it takes for an unused module to be dropped. */
const MAX_UNCOUNTED_FILES = 40;

/** Sends V8's counts to the main process. */
export class CoverageCounter {
  private readonly takeCounts = startCounting();
  /** Empty for the script of a package. */
  private readonly pathsByUrl = new Map<string, string>();
  /** For each module that was sent, the names of its layouts. */
  private sent = new WeakMap<CompiledModule, Map<string, string>>();
  private layoutCount = 0;
  private sentAt = now();
  /** The test files that have run since then, and the modules that they used. */
  private readonly testFiles = new Set<string>();
  private readonly modules = new Set<CompiledModule>();
  /** A process id alone can come again. */
  private readonly workerName = `${process.pid}:${Date.now()}`;

  startRun(): void {
    this.sent = new WeakMap();
  }

  get isDue(): boolean {
    return now() - this.sentAt > MAX_UNCOUNTED_MS || this.testFiles.size >= MAX_UNCOUNTED_FILES;
  }

  noteFile(testFile: string, namespace: Namespace | undefined): void {
    this.testFiles.add(testFile);
    for (const { compiled } of namespace?.records.all() ?? [])
      if (compiled instanceof CompiledModule) this.modules.add(compiled);
  }

  /** Returns whether there were any. */
  sendCounts(): boolean {
    if (this.testFiles.size === 0) return false;
    const moduleAt = (url: string): CompiledModule | undefined => {
      const path = this.pathOf(url);
      return this.testFiles.has(path) ? undefined : mappedScripts.get(path);
    };
    const counted = this.takeCounts((url) => moduleAt(url) !== undefined);
    // V8 names a script by its path alone, so the main process must hear of a file that has had two texts.
    const replaced = [...this.modules].filter((module) => (mappedScripts.get(module.path) ?? module) !== module);
    const scripts = [
      ...counted.map(({ url, functions }) => this.describe(moduleAt(url)!, functions)),
      ...replaced.map((module) => this.describe(module, [])),
    ];
    send({ type: 'coverage', scripts });
    this.testFiles.clear();
    this.modules.clear();
    this.sentAt = now();
    return true;
  }

  private pathOf(url: string): string {
    if (!this.pathsByUrl.has(url)) {
      const path = url.startsWith('file:') ? fileURLToPath(url) : url;
      this.pathsByUrl.set(url, packageHolding(path) ? '' : path);
    }
    return this.pathsByUrl.get(url)!;
  }

  private describe(module: CompiledModule, functions: V8Function[]): ScriptCounts {
    let ranges = '';
    const counts: number[] = [];
    for (const counted of functions) {
      ranges += counted.isBlockCoverage ? '|' : '/';
      for (const { startOffset, endOffset, count } of counted.ranges) {
        ranges += `${startOffset}-${endOffset},`;
        counts.push(count);
      }
    }
    const earlier = this.sent.get(module);
    const known = earlier?.get(ranges);
    if (known) return { layout: known, counts };

    const layouts = earlier ?? new Map<string, string>();
    if (layouts.size < MAX_LAYOUTS) layouts.set(ranges, `${this.workerName}:${this.layoutCount++}`);
    this.sent.set(module, layouts);
    const { path, source, output } = module;
    return {
      path,
      functions,
      layout: layouts.get(ranges),
      script: earlier ? undefined : { code: output.code, source, mapJson: output.mapJson },
    };
  }
}
