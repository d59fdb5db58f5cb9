// A WebAssembly module as Node imports it: an ES module with its imports and its exports.
import { basename } from 'node:path';
import { stampOf } from '../../system/files';
import { disk, withRealFs } from '../../system/real-fs';
import { CompiledScript } from '../cache/compiled-script';
import { compilePackageModule } from '../compile/package-code';
import { errorAt } from '../load-error';

interface ModuleClass {
  new (bytes: Uint8Array, options: object): object;
  imports(module: object): { module: string }[];
  exports(module: object): { name: string; kind: string }[];
}

interface Compiled {
  readonly stamp: string;
  readonly module: object;
  script?: CompiledScript;
}

const OPTIONS = { builtins: ['js-string'], importedStringConstants: 'wasm:js/string-constants' };
const quote = JSON.stringify;
const byPath = new Map<string, Compiled>();

const moduleClass = (): ModuleClass =>
  (globalThis as unknown as { WebAssembly: { Module: ModuleClass } }).WebAssembly.Module;

export const isWasm = (path: string): boolean => path.endsWith('.wasm');

/** Compiled code holds no state, so all namespaces share it. */
export function compileWasm(path: string): Compiled {
  const stamp = stampOf(path);
  if (byPath.get(path)?.stamp === stamp) return byPath.get(path)!;
  if (!isWasm(path)) throw new SyntaxError(`${path} has no source to import. Only a .wasm file has.`);
  try {
    byPath.set(path, { stamp, module: new (moduleClass())(disk.readFileSync(path), OPTIONS) });
    return byPath.get(path)!;
  } catch (error) {
    (error as Error).message = `${path}: ${(error as Error).message}`;
    throw errorAt(error as Error, { path, line: 1, column: 1 });
  }
}

function sourceFor(module: object, path: string): string {
  const Module = moduleClass();
  const specifiers = [...new Set(Module.imports(module).map((entry) => quote(entry.module)))];
  const imports = specifiers.map((specifier, index) => `[${specifier}]: import${index}`).join(', ');
  return [
    `import source compiled from ${quote(`./${basename(path)}`)};`,
    ...specifiers.map((specifier, index) => `import * as import${index} from ${specifier};`),
    `const { exports: made } = new WebAssembly.Instance(compiled, { ${imports} });`,
    // JavaScript cannot hold a vector, and is given nothing for one.
    'const valueOf = (global) => { try { return global.value; } catch {} };',
    ...Module.exports(module).map(({ name, kind }, index) => {
      const value = kind === 'global' ? `valueOf(made[${quote(name)}])` : `made[${quote(name)}]`;
      return `const export${index} = ${value}; export { export${index} as ${quote(name)} };`;
    }),
  ].join(' ');
}

export function wasmAsScript(path: string): CompiledScript {
  const compiled = compileWasm(path);
  return (compiled.script ??= new CompiledScript(
    path,
    withRealFs(() => compilePackageModule(sourceFor(compiled.module, path)))!,
    undefined,
  ));
}
