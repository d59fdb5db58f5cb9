// What an import makes of a module that is not a standard one.
import { isModuleNamespaceObject } from 'node:util/types';
import type { Interop } from '../../resolve/compile-settings';
import { WHOLE_EXPORT, type Exports, type ModuleRecord } from '../module-record';

/**
 * `host` is `node` for an importer that cannot know what tsc makes of a project file, such as a package or the runner:
 * it gets the default that the source has.
 */
export type View = Interop | 'host';

const { hasOwn, getOwnPropertyNames } = Object;

function exportOf(exports: unknown, name: string): unknown {
  const isWhole = name === WHOLE_EXPORT && !hasOwn(Object(exports) as object, name);
  return isWhole ? exports : (exports as Exports | null | undefined)?.[name];
}

/** Whether the default import is the property of that name, and not the whole of `exports`. */
export function hasOwnDefault(record: ModuleRecord, exports: unknown, view: View): boolean {
  if (isModuleNamespaceObject(exports)) return true;
  const summary = record.compiled?.output.summary;
  const isMarked = Boolean((exports as Exports | null | undefined)?.__esModule);
  const isWrittenAsModule = isMarked && (summary?.kind === 'lenient' || summary?.kind === 'standard');
  if (record.supply && view !== 'none') return isMarked;
  switch (view) {
    case 'node':
      return isWrittenAsModule && !summary.becomesCommonJs;
    case 'host':
      return isWrittenAsModule;
    case 'tsc':
      return isMarked;
    case 'bundler':
      return isWrittenAsModule || (isMarked && 'default' in (exports as Exports));
    case 'none':
      return isWrittenAsModule || ('default' in Object(exports) && !record.path.endsWith('.json'));
  }
}

/**
 * The namespace of a CommonJS module: its own properties, or the `detected` ones, and itself as the default.
 * A stub that is put on it reaches the module.
 */
export function viewOf(exports: unknown, defaultExport: unknown, detected?: ReadonlySet<string>): object {
  const source = (Object(exports) === exports ? exports : {}) as Exports;
  const has = (name: string | symbol): name is string =>
    typeof name === 'string' && (detected ? detected.has(name) : hasOwn(source, name));
  const read = (name: string | symbol): unknown =>
    name === 'default' ? defaultExport : !has(name) ? undefined : exportOf(exports, name);
  return new Proxy(
    {},
    {
      get: (target, name) => (name === 'default' || has(name) ? read(name) : (Reflect.get(target, name) as unknown)),
      has: (_, name) => name === 'default' || has(name),
      ownKeys: () =>
        detected
          ? [...new Set([...detected, 'default'])].sort()
          : [...new Set([...getOwnPropertyNames(source), 'default'])],
      getOwnPropertyDescriptor(_, name) {
        if (name !== 'default' && !has(name)) return undefined;
        const own = name === 'default' || detected ? undefined : Object.getOwnPropertyDescriptor(source, name);
        return { ...(own ?? { value: read(name), writable: true, enumerable: true }), configurable: true };
      },
      set: (_, name, value) => Reflect.set(source, name, value),
      defineProperty: (_, name, descriptor) => Reflect.defineProperty(source, name, descriptor),
      deleteProperty: (_, name) => Reflect.deleteProperty(source, name),
    },
  );
}

/** Node reads a CommonJS module's exports once, and later changes do not reach the modules that import them. */
export function snapshotOf(record: ModuleRecord, names: readonly string[]): Exports {
  const snapshot = (record.snapshot ??= { __proto__: null });
  const exports = record.module.exports as Exports | null | undefined;
  for (const name of names) if (name !== 'default' && !(name in snapshot)) snapshot[name] = exportOf(exports, name);
  return snapshot;
}
