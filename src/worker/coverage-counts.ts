import type { Session } from 'node:inspector';
import { fileURLToPath } from 'node:url';
import type { CompiledModule } from '../loader/compiled-module';
import { packageHolding } from '../loader/files';
import { mappedScripts } from '../loader/stack-traces';
import type { ScriptCounts } from './messages';

/** Takes V8's counts after each file, so that losing a worker loses no earlier file's coverage. */
export class CoverageCounter {
  private readonly session: Session;
  private sent = new WeakSet<CompiledModule>();

  constructor() {
    const inspector = require('node:inspector') as typeof import('node:inspector');
    this.session = new inspector.Session();
    this.session.connect();
    this.session.post('Profiler.enable');
    this.session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
  }

  startRun(): void {
    this.sent = new WeakSet();
  }

  take(testFile: string): ScriptCounts[] {
    const counts: ScriptCounts[] = [];
    // A session with its own thread answers before `post` returns.
    this.session.post('Profiler.takePreciseCoverage', (error, taken) => {
      if (error) throw error;
      for (const { url, functions } of taken.result) {
        const path = url.startsWith('file:') ? fileURLToPath(url) : url;
        const module = path === testFile || packageHolding(path) ? undefined : mappedScripts.get(path);
        if (!module) continue;
        const { code, mapJson } = module.output;
        counts.push({
          path,
          functions,
          script: this.sent.has(module) ? undefined : { code, source: module.source, mapJson },
        });
        this.sent.add(module);
      }
    });
    return counts;
  }
}
