// Calls a compiled module's function, in the way that its kind needs.
import { dirname } from 'node:path';
import { recordDeclaration } from '../../annotations/source-facts';
import { CompiledModule } from '../cache/compiled-module';
import { TypedModule } from '../types/typed-module';
import type { CommonJs } from './commonjs/commonjs';
import { ModuleLinks, type StatedImport } from './imports/module-links';
import type { Evaluation, ModuleRecord, StandardModule } from './module-record';
import { EsModule } from './standard/es-module';

export type OnClass = (type: object, file: string) => void;

type Body = (this: unknown) => unknown;

function classReporter(record: ModuleRecord, compiled: CompiledModule, onClass: OnClass | undefined): unknown {
  let typed: TypedModule | undefined;
  return (type: unknown, index: number): void => {
    if (typeof type !== 'function') return;
    typed ??= new TypedModule(record, compiled);
    recordDeclaration(type, typed, index);
    typed.classes[index] = type;
    onClass?.(type, record.path);
  };
}

function resume(links: ModuleLinks, imports: Iterator<StatedImport>): Evaluation {
  for (let step = imports.next(); !step.done; step = imports.next()) {
    const pending = links.follow(step.value);
    if (pending) return pending.then(() => resume(links, imports));
  }
  return undefined;
}

async function resumeAsync(links: ModuleLinks, imports: AsyncIterable<StatedImport>): Promise<void> {
  // The generator starts at once, and must find its own record marked as one to wait for.
  await undefined;
  for await (const imported of imports) await links.follow(imported);
}

export class CodeRunner {
  constructor(
    private readonly commonJs: CommonJs,
    private readonly onClass: OnClass | undefined,
  ) {}

  createStandard(record: ModuleRecord): StandardModule {
    return new EsModule(record, (imports, open) => {
      const links = new ModuleLinks(record, this.commonJs, imports, open);
      if (record.owner === 'project') this.commonJs.enter(record);
      const body = record.owner === 'package' ? record.compiled!.instantiate()(links) : this.bodyOf(record, links);
      return (body as Body).call(undefined) as Iterator<unknown>;
    });
  }

  /** For the other kinds. The record has its `module`. */
  run(record: ModuleRecord): Evaluation {
    const { commonJs } = this;
    const compiled = record.compiled!;
    const { kind, awaits, usesLinks } = compiled.output.summary;
    const module = commonJs.moduleOf(record);
    const { exports } = module;
    const links = usesLinks ? new ModuleLinks(record, commonJs) : undefined;
    if (kind === 'plain')
      return void compiled
        .instantiate()
        .call(exports, exports, commonJs.requireFor(module), module, record.path, module.path, links);

    const result = this.bodyOf(record, links!).call(exports);
    if (kind === 'script') return undefined;
    return awaits
      ? resumeAsync(links!, result as AsyncIterable<StatedImport>)
      : resume(links!, result as Iterator<StatedImport>);
  }

  private bodyOf(record: ModuleRecord, links: ModuleLinks): Body {
    const { path } = record;
    const compiled = record.compiled!;
    const module = this.commonJs.moduleOf(record);
    const require = compiled.output.summary.usesRequire ? this.commonJs.requireFor(module) : undefined;
    const declareClass = compiled instanceof CompiledModule ? classReporter(record, compiled, this.onClass) : undefined;
    return compiled.instantiate()(links, declareClass, module.exports, require, module, path, dirname(path)) as Body;
  }
}
