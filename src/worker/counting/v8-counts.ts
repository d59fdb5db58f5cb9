import { fileURLToPath } from 'node:url';
import { mappedScripts, type CompiledModule } from '../../loader/cache/compiled-module';
import { packageHolding } from '../../system/files';
import type { ScriptCounts, V8Function } from '../channel/messages';
import { startCounting } from './precise-coverage';

const MAX_LAYOUTS = 4;

/**
 * V8 joins ranges of equal counts in each answer, so taking its counts less often than after each file would make the
 * report depend on which files ran together.
 */
export class V8Counter {
  private readonly takeCounts = startCounting();
  /** Empty for the script of a package. */
  private readonly pathsByUrl = new Map<string, string>();
  /** For each module that was sent, the names of its layouts. */
  private sent = new WeakMap<CompiledModule, Map<string, string>>();
  private readonly sentTo = new Map<string, typeof this.sent>();
  private layoutCount = 0;
  /** A process id alone can come again. */
  private readonly workerName = `${process.pid}:${Date.now()}`;

  /** Each receiver must be sent the modules. */
  countFor(receiver: string): void {
    if (!this.sentTo.has(receiver)) this.sentTo.set(receiver, new WeakMap());
    this.sent = this.sentTo.get(receiver)!;
  }

  take(testFile: string): ScriptCounts[] {
    const moduleAt = (url: string): CompiledModule | undefined => {
      const path = this.pathOf(url);
      return path === testFile ? undefined : mappedScripts.get(path);
    };
    const scripts = this.takeCounts((url) => moduleAt(url) !== undefined);
    return scripts.map(({ url, functions }) => this.describe(moduleAt(url)!, functions));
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
