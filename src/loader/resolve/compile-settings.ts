import type { TsConfigJson } from 'get-tsconfig';
import { isTypeScript } from '../../system/files';

/**
 * Whose rules a file's imports and exports follow: those of the language, as under Node; those of tsc's CommonJS
 * output; or the lenient ones that code for a bundler relies on.
 */
export type ModuleFormat = 'standard' | 'commonjs' | 'bundler';

/** Whose idea of a CommonJS module's default export holds. `tsc` and `none` are `esModuleInterop` on and off. */
export type Interop = 'node' | 'tsc' | 'none' | 'bundler';

const EMIT_OPTIONS = [
  'experimentalDecorators',
  'emitDecoratorMetadata',
  'verbatimModuleSyntax',
  'jsx',
  'jsxFactory',
  'jsxFragmentFactory',
  'jsxImportSource',
] as const;

export type EmitOptions = Pick<
  TsConfigJson.CompilerOptions,
  (typeof EMIT_OPTIONS)[number] | 'useDefineForClassFields' | 'alwaysStrict' | 'strictNullChecks'
>;

/** Everything about a file's surroundings that changes its compiled code. */
export interface CompileSettings {
  readonly compilerOptions: EmitOptions;
  readonly format: ModuleFormat;
  readonly interop: Interop;
  /** Whether tsc leaves `import()` for Node to carry out. */
  readonly keepsDynamicImport: boolean;
  /** What becomes of a const enum: tsc writes its members into the code, and may keep the object as well. */
  readonly constEnums: 'inlined' | 'inlined and kept' | 'plain';
}

type Options = TsConfigJson.CompilerOptions;

function emitOptionsOf(file: string, options: Options | undefined): EmitOptions {
  if (!options) return { useDefineForClassFields: true };
  const isModernTarget = /^es(?:202[2-9]|20[3-9]\d|next)$/i.test(options.target ?? '');
  return {
    ...Object.fromEntries(EMIT_OPTIONS.map((name) => [name, options[name]])),
    useDefineForClassFields: options.useDefineForClassFields ?? isModernTarget,
    alwaysStrict:
      isTypeScript(file) && ((options.alwaysStrict ?? options.strict) || options.moduleDetection === 'force'),
    strictNullChecks: options.strictNullChecks ?? options.strict ?? false,
  };
}

function formatOf(file: string, options: Options | undefined, isModule: boolean): ModuleFormat {
  const output = options?.module?.toLowerCase() ?? 'node';
  const isBundled = output === 'preserve' || options?.moduleResolution?.toLowerCase() === 'bundler';
  if (/\.c[jt]s$/.test(file) || (output === 'commonjs' && !/\.m[jt]s$/.test(file))) return 'commonjs';
  if (isModule && !isBundled) return 'standard';
  return output.startsWith('node') ? 'commonjs' : 'bundler';
}

/** Vite links every file as a bundler does, whatever its tsconfig says of modules. */
export function viteSettingsOf(file: string, options: Options | undefined): CompileSettings {
  const compilerOptions = emitOptionsOf(file, options);
  return { compilerOptions, format: 'bundler', interop: 'bundler', keepsDynamicImport: false, constEnums: 'plain' };
}

/** `isModule`: whether Node would run the file as an ES module, by its extension or its package.json. */
export function compileSettingsOf(file: string, options: Options | undefined, isModule: boolean): CompileSettings {
  const format = formatOf(file, options, isModule);
  const output = options?.module?.toLowerCase();
  const followsTsc = format === 'commonjs' && output !== undefined && /^(?:commonjs|node)/.test(output);
  const tscInterop = output === 'commonjs' && !options?.esModuleInterop ? 'none' : 'tsc';
  const isIsolated = !options || format === 'bundler' || options.isolatedModules || options.verbatimModuleSyntax;
  return {
    compilerOptions: emitOptionsOf(file, options),
    format,
    interop: format === 'standard' ? 'node' : followsTsc ? tscInterop : 'bundler',
    keepsDynamicImport: format === 'standard' || (followsTsc && output !== 'commonjs'),
    constEnums: isIsolated ? 'plain' : options.preserveConstEnums ? 'inlined and kept' : 'inlined',
  };
}
