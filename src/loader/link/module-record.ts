import { types } from 'node:util';
import type { Place } from '../load-error';

type Exports = Record<string, unknown>;

/** The property of a record that gives its default import under each rule for CommonJS. */
export const DEFAULT_IMPORTS = { bundler: 'default', node: 'nodeDefault', none: 'plainDefault' } as const;

export type Interop = keyof typeof DEFAULT_IMPORTS;

export function isEsModule(exports: unknown): exports is Exports {
  return Boolean((exports as Exports | null | undefined)?.__esModule) || types.isModuleNamespaceObject(exports);
}

/** One module in one namespace. Compiled code reads its imports through `exports` and the defaults. */
export class ModuleRecord {
  /** What CommonJS code knows as `module`. */
  module: {
    exports: unknown;
    id: string;
    filename: string;
    loaded: boolean;
    require?: unknown;
    path?: string;
    parent?: object;
  };
  state: 'new' | 'running' | 'done' = 'new';
  /** While it runs and has had to wait: settles when it is done. */
  pending?: Promise<void>;
  /** The import that it is evaluating. Following these links finds cycles. */
  waitingOn?: ModuleRecord;
  /** Where it was last imported. A function, because finding the line means reading a source map. */
  importedAt?: () => Place | undefined;
  replacement?: object;
  /** Whether its source has `import` or `export`, however it was compiled. */
  hasModuleSyntax = false;
  readonly whenDone: (() => void)[] = [];

  constructor(
    /** A real path, a `node:` name, or the specifier of a provided module. */
    readonly path: string,
    readonly owner: 'namespace' | 'parent' | 'provided',
  ) {
    this.module = { exports: {}, id: path, filename: path, loaded: false };
  }

  get exports(): unknown {
    return this.replacement ?? this.module.exports;
  }

  /** The default import, as tsc's `esModuleInterop` and bundlers see it. */
  get default(): unknown {
    const real = this.module.exports;
    const hasOwnDefault = isEsModule(real) && (this.hasModuleSyntax || 'default' in real);
    return hasOwnDefault ? (this.exports as Exports).default : this.exports;
  }

  /** The default import, as Node's own ES modules see it. */
  get nodeDefault(): unknown {
    return this.hasModuleSyntax || types.isModuleNamespaceObject(this.module.exports) ? this.default : this.exports;
  }

  /** The default import without `esModuleInterop`, which takes any property of that name. */
  get plainDefault(): unknown {
    const exports = Object(this.exports) as Exports;
    return 'default' in exports && !this.path.endsWith('.json') ? exports.default : this.default;
  }

  /** What `import()` gives. */
  namespaceObject(interop: Interop): unknown {
    const { exports } = this;
    const defaultExport = this[DEFAULT_IMPORTS[interop]];
    if (this.replacement || (isEsModule(exports) && defaultExport !== exports)) return exports;
    const names = Object(exports) === exports ? Object.keys(exports as Exports) : [];
    const getters = names.map((name) => [name, { enumerable: true, get: () => (exports as Exports)[name] }] as const);
    return Object.defineProperties(
      {},
      { ...Object.fromEntries(getters), default: { enumerable: true, value: defaultExport } },
    );
  }
}
