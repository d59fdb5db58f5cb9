import { pathToFileURL } from 'node:url';
import type { Script } from 'node:vm';
import type { ModuleFacts } from '../compile/facts/module-facts';
import type { CompileOutput } from '../compile/output';
import { errorAt } from '../load-error';
import { withImportScope } from '../maps/import-scope';
import { originalLinesOf, SourceMap } from '../maps/source-map';
import { CompiledScript, type ModuleFunction } from './compiled-script';

/** The latest compiled form of each project file that has run. */
export const mappedScripts = new Map<string, CompiledModule>();

/** A project file, which has source facts and a source map. */
export class CompiledModule extends CompiledScript<CompileOutput> {
  private parsedFacts?: ModuleFacts;
  private decodedMap?: SourceMap;
  private decodedLines?: number[];

  constructor(
    path: string,
    readonly source: string,
    output: CompileOutput,
    codeCache: Buffer | undefined,
    private readonly withInlineMap: boolean,
  ) {
    super(path, output, codeCache);
  }

  get facts(): ModuleFacts {
    return (this.parsedFacts ??= JSON.parse(this.output.factsJson) as ModuleFacts);
  }

  get map(): SourceMap {
    return (this.decodedMap ??= new SourceMap(this.output.mapJson));
  }

  get originalLines(): readonly number[] {
    return (this.decodedLines ??= originalLinesOf(this.output.mapJson));
  }

  override instantiate(): ModuleFunction {
    mappedScripts.set(this.path, this);
    return super.instantiate();
  }

  override sourcePositionOf(bodyLine: number): { line: number; column: number } | undefined {
    return this.map.originalPosition(bodyLine + 2, 1);
  }

  protected override createScript(): Script {
    const { code, mapJson } = this.output;
    const text = this.withInlineMap
      ? withImportScope(code, mapJson) + this.map.asComment(pathToFileURL(this.path).href, this.source)
      : code;
    try {
      return super.createScript(text, 0);
    } catch (error) {
      // Some faults, such as a bad regular expression, are found only by V8, which starts the stack with the line.
      const line = Number(/:(\d+)\n/.exec((error as Error).stack ?? '')?.[1]);
      const position = this.map.originalPosition(line, 1) ?? { line: 1, column: 1 };
      throw errorAt(new SyntaxError((error as Error).message), { path: this.path, ...position });
    }
  }
}
