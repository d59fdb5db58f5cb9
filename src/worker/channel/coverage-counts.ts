import type { Session } from 'node:inspector';
import { fileURLToPath } from 'node:url';
import { mappedScripts, type CompiledModule } from '../../loader/cache/compiled-module';
import { packageHolding } from '../../system/files';
import type { ScriptCounts, V8Function } from './messages';

const MAX_LAYOUTS = 4;

/** Takes V8's counts after each file, so that losing a worker loses no earlier file's coverage. */
export class CoverageCounter {
  private readonly session: Session;
  /** For each module that was sent, the names of its layouts. */
  private sent = new WeakMap<CompiledModule, Map<string, string>>();
  private layoutCount = 0;
  /** A process id alone can come again. */
  private readonly workerName = `${process.pid}:${Date.now()}`;

  constructor() {
    const inspector = require('node:inspector') as typeof import('node:inspector');
    this.session = new inspector.Session();
    this.session.connect();
    this.session.post('Profiler.enable');
    this.session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
  }

  startRun(): void {
    this.sent = new WeakMap();
  }

  take(testFile: string): ScriptCounts[] {
    const counts: ScriptCounts[] = [];
    // A session with its own thread answers before `post` returns.
    this.session.post('Profiler.takePreciseCoverage', (error, taken) => {
      if (error) throw error;
      for (const { url, functions } of taken.result) {
        const path = url.startsWith('file:') ? fileURLToPath(url) : url;
        const module = path === testFile || packageHolding(path) ? undefined : mappedScripts.get(path);
        if (module) counts.push(this.describe(module, functions));
      }
    });
    return counts;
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
