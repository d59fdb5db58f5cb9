import { pathToFileURL } from 'node:url';
import { constants, Script } from 'node:vm';
import type { CompileOutput } from '../compile/compile';
import type { ModuleFacts } from '../compile/facts/module-facts';
import { errorAt } from '../load-error';
import { SourceMap } from '../maps/source-map';
import { mappedScripts } from '../maps/stack-traces';

export type ModuleFunction = (...parameters: unknown[]) => (this: unknown) => unknown;

/** One version of one file, compiled. It is shared by all namespaces, and holds none of their state. */
export class CompiledModule {
  private script?: Script;
  private factory?: ModuleFunction;
  private parsedFacts?: ModuleFacts;
  private decodedMap?: SourceMap;

  constructor(
    readonly path: string,
    readonly source: string,
    readonly output: CompileOutput,
    private codeCache: Buffer | undefined,
    private readonly withInlineMap: boolean,
  ) {}

  get facts(): ModuleFacts {
    return (this.parsedFacts ??= JSON.parse(this.output.factsJson) as ModuleFacts);
  }

  get map(): SourceMap {
    return (this.decodedMap ??= new SourceMap(this.output.mapJson));
  }

  /** Whether V8 had to compile it, so that its bytecode is worth saving. */
  get hasNewBytecode(): boolean {
    if (this.script === undefined || this.script.cachedDataRejected === false) return false;
    // Node 20 forgets how to serve an `import(…)` in a string when the script comes from bytecode.
    return !/(?<![\w$.])import\s*\(/.test(this.output.code);
  }

  createCodeCache(): Buffer | undefined {
    return this.script?.createCachedData();
  }

  instantiate(): ModuleFunction {
    mappedScripts.set(this.path, this);
    if (!this.factory) {
      this.script = this.createScript();
      this.factory = this.script.runInThisContext() as ModuleFunction;
      this.codeCache = undefined;
    }
    return this.factory;
  }

  private createScript(): Script {
    const comment = this.withInlineMap ? this.map.asComment(pathToFileURL(this.path).href, this.source) : '';
    try {
      return new Script(this.output.code + comment, {
        filename: this.path,
        cachedData: this.codeCache,
        // For `new Function('return import(…)')`, the usual way to keep tsc from turning an import into a require.
        importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
      });
    } catch (error) {
      // Some faults, such as a bad regular expression, are found only by V8, which starts the stack with the line.
      const line = Number(/:(\d+)\n/.exec((error as Error).stack ?? '')?.[1]);
      const position = this.map.originalPosition(line, 1) ?? { line: 1, column: 1 };
      throw errorAt(new SyntaxError((error as Error).message), { path: this.path, ...position });
    }
  }
}
