import { constants, Script } from 'node:vm';
import { withOneOffFlags } from '../../system/v8-flags';
import type { Runnable } from '../compile/output';

export type ModuleFunction = (this: unknown, ...parameters: unknown[]) => unknown;

/** One version of one file, ready to run. It is shared by all namespaces, and holds none of their state. */
export class CompiledScript<Output extends Runnable = Runnable> {
  /** Whether it is run once, and nearly whole, as a test file is. */
  isOneOff = false;
  private script?: Script;
  private factory?: ModuleFunction;

  constructor(
    readonly path: string,
    readonly output: Output,
    private codeCache: Buffer | undefined,
  ) {}

  /** Whether V8 had to compile it, so that its bytecode is worth saving. */
  get hasNewBytecode(): boolean {
    if (this.script === undefined || this.script.cachedDataRejected === false) return false;
    // Node 20 forgets how to serve an `import(…)` in a string when the script comes from bytecode.
    return !this.output.summary.hidesImport;
  }

  createCodeCache(): Buffer | undefined {
    return this.withFlags(() => this.script?.createCachedData());
  }

  instantiate(): ModuleFunction {
    if (!this.factory) {
      this.script = this.createScript();
      this.factory = this.factoryFrom(this.script.runInThisContext());
      this.codeCache = undefined;
    }
    return this.factory;
  }

  /** The line of the source for one of the body, which counts from 0. */
  sourcePositionOf(bodyLine: number): { line: number; column: number } | undefined {
    return { line: bodyLine + 1, column: 1 };
  }

  protected factoryFrom(valueOfScript: unknown): ModuleFunction {
    return valueOfScript as ModuleFunction;
  }

  /** Without a source map, leaving out the header's line is enough to make V8's lines those of the file. */
  protected createScript(code = this.output.code, lineOffset = -1): Script {
    const options = {
      filename: this.path,
      lineOffset,
      cachedData: this.codeCache,
      importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
    };
    return this.withFlags(() => new Script(code, options));
  }

  private withFlags<Result>(work: () => Result): Result {
    return this.isOneOff ? withOneOffFlags(work) : work();
  }
}
