// What compiling gives, and the cache keeps.
import type { Interop } from '../resolve/compile-settings';
import type { ColumnShifts } from './edits';

/** The parameter of a compiled module's function that holds its `ModuleLinks`. */
export const LINKS = '__annotLinks';

/** Starts the name of the variable through which an instrumented module reaches its slots. */
export const SLOTS_PREFIX = '__annotSlots';

export const COMMONJS_PARAMETERS = 'exports,require,module,__filename,__dirname';

/**
 * How a module's code is run.
 * - `plain`: a package's CommonJS, in one function, as Node wraps it.
 * - `script`: other CommonJS.
 * - `lenient`: a generator that yields each import where tsc's CommonJS output, or a bundler, would evaluate it.
 * - `standard`: a generator whose first step only makes its declarations, so that it can be linked before it runs.
 */
export type ModuleKind = 'plain' | 'script' | 'lenient' | 'standard';

export interface Request {
  readonly specifier: string;
  /** Counts from 0, below the line that the function's header takes. */
  readonly line: number;
  /** The names that it imports, `default` among them. */
  readonly names: string[];
}

/** The imports and exports of a standard module. Lists, since any text can be a name. */
export interface ModuleShape {
  readonly requests: Request[];
  /** Several names can share a variable. One is stable if it cannot change once the module has run. */
  readonly locals: [exported: string, variable: number, isStable: boolean][];
  /** `*` is the whole namespace. */
  readonly indirect: [exported: string, request: number, imported: string][];
  readonly stars: number[];
  /** Exports that work, but are not listed: the const enums for which tsc makes no object. */
  readonly unlisted: readonly string[];
  /** Imported names that may be types, and so need not exist. */
  readonly unsure: readonly string[];
}

/** What decided a file's code, apart from its own text and settings. */
export interface TypeInputs {
  /** The other files that were read, each with its stamp. */
  dependencies: [path: string, stamp: string][];
  /** Where the imports of project files led. Empty for one that led nowhere. */
  resolutions: [specifier: string, importer: string, path: string][];
  /** Which global declaration files there were, if that mattered. */
  ambientKey?: string;
}

export interface RunSummary {
  kind: ModuleKind;
  interop: Interop;
  /** Whether its `import()` is one that Node would carry out. */
  keepsDynamicImport: boolean;
  /** Whether it has top-level `await`. */
  awaits?: boolean;
  /** Whether tsc makes CommonJS of it. */
  becomesCommonJs?: boolean;
  shape?: ModuleShape;
  usesRequire: boolean;
  usesLinks: boolean;
  /** Whether it may evaluate text that has an `import()` which could not be rewritten. */
  hidesImport?: boolean;
}

export interface Specifiers {
  /** Those of its import and export statements. */
  imported: string[];
  /** Every fixed specifier that it imports or requires. */
  specifiers: string[];
  /** Whether it also imports or requires something that is computed. */
  hasComputedSpecifier: boolean;
}

/** What it takes to build a source map. The shifts are those of the edits made before and after compiling. */
export interface MapParts {
  mappings: string;
  sourceShifts: ColumnShifts;
  outputShifts: ColumnShifts;
  /** For a debugger: what stands in the code for each imported name. */
  imports?: [name: string, expression: string][];
}

/** JavaScript with its imports and exports still in it, and the mappings of its source map. */
export interface Emitted {
  readonly code: string;
  readonly mappings: string;
}

export interface Runnable {
  /** The source of a function. It has one more line than the module, at its start. */
  code: string;
  summary: RunSummary;
}

/** The sets of probes that the instrument stage can put into a module. */
export type ProbeSetName = 'coverage';

/** The code of an instrumented module is a function that takes its slots, a list of numbers, and gives the usual one. */
export interface Probes {
  /** Differs from module to module, so that a function's text tells where it is from. */
  readonly variable: string;
  readonly slotCount: number;
}

export interface CompileOutput extends Runnable {
  summary: RunSummary & Specifiers & TypeInputs & { probes?: Probes };
  /** `ModuleFacts` and `MapParts` as JSON, since most runs never read them. */
  factsJson: string;
  mapJson: string;
  /** `ProbeSites` as JSON. Empty without probes. */
  sitesJson: string;
}
