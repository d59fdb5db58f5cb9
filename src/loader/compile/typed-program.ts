// Decorator metadata depends on what imported types are: an enum, an alias of string, an interface or a class.
// Only tsc's checker knows that, so such files are emitted by a small program that holds just the files they need.
import type * as TypeScript from 'typescript';
import { isFile, packageHolding, readSource, stampOf } from '../files';
import type { EmitOptions } from '../resolve/project-settings';

type Compiler = typeof TypeScript;

/** Where the types that a file depends on come from. */
export interface TypeSources {
  resolveImport(specifier: string, importer: string): string | undefined;
  /** The declaration files that add global names, each with its text. */
  ambientFiles(): Map<string, string>;
}

/** What decided a file's code, apart from its own text and settings. */
export interface TypeInputs {
  /** The other files that were read, each with its stamp. */
  dependencies: [path: string, stamp: string][];
  /** Where the imports of project files led. Empty for one that led nowhere. */
  resolutions: [specifier: string, importer: string, path: string][];
}

export interface TypedProgram extends TypeInputs {
  ts: Compiler;
  program: TypeScript.Program;
  file: TypeScript.SourceFile;
}

let resolutionCache: TypeScript.ModuleResolutionCache | undefined;
const parsedFiles = new Map<string, { stamp: string; file: TypeScript.SourceFile }>();

/** The names that the types of a file's aliases, exports and, in the emitted file, class members depend on. */
function namesThatMatter(ts: Compiler, file: TypeScript.SourceFile, isEmitted: boolean): Set<string> {
  const names = new Set<string>();
  const collect = (node: TypeScript.Node): void => {
    if (ts.isIdentifier(node)) names.add(node.text);
    else ts.forEachChild(node, collect);
  };
  const search = (node: TypeScript.Node): void => {
    const isTypeSource =
      ts.isTypeAliasDeclaration(node) ||
      ts.isInterfaceDeclaration(node) ||
      ts.isEnumDeclaration(node) ||
      ts.isExportDeclaration(node) ||
      ts.isExportAssignment(node) ||
      (ts.isImportEqualsDeclaration(node) && !ts.isExternalModuleReference(node.moduleReference));
    const isMemberType = isEmitted && ts.isTypeNode(node) && !ts.isVariableDeclaration(node.parent);
    if (isMemberType || (isTypeSource && !(ts.isInterfaceDeclaration(node) && packageHolding(file.fileName))))
      collect(node);
    else if (isEmitted || ts.isModuleDeclaration(node) || ts.isModuleBlock(node)) ts.forEachChild(node, search);
  };
  ts.forEachChild(file, search);
  return names;
}

function isWorthFollowing(ts: Compiler, { parent }: TypeScript.StringLiteralLike, names: Set<string>): boolean {
  if (ts.isExternalModuleReference(parent)) return names.has(parent.parent.name.text);
  if (!ts.isImportDeclaration(parent)) return ts.isExportDeclaration(parent) || ts.isLiteralTypeNode(parent);
  const { name, namedBindings } = parent.importClause ?? {};
  const bound = namedBindings && (ts.isNamedImports(namedBindings) ? namedBindings.elements : [namedBindings]);
  return [name, ...(bound ?? []).map((binding) => binding.name)].some((local) => local && names.has(local.text));
}

function compilerOptionsFor(ts: Compiler, emit: EmitOptions): TypeScript.CompilerOptions {
  return {
    experimentalDecorators: emit.experimentalDecorators,
    emitDecoratorMetadata: emit.emitDecoratorMetadata,
    useDefineForClassFields: emit.useDefineForClassFields,
    verbatimModuleSyntax: emit.verbatimModuleSyntax,
    strictNullChecks: emit.strictNullChecks,
    strict: false,
    // Standard decorators are left to esbuild.
    target: emit.experimentalDecorators ? ts.ScriptTarget.ES2022 : ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    jsx: ts.JsxEmit.Preserve,
    jsxFactory: emit.jsxFactory,
    jsxFragmentFactory: emit.jsxFragmentFactory,
    lib: ['lib.es2022.d.ts'],
    types: [],
    preserveConstEnums: true,
    inlineSourceMap: true,
    noCheck: true,
  };
}

export function createTypedProgram(path: string, source: string, emit: EmitOptions, types: TypeSources): TypedProgram {
  const ts = require('typescript') as Compiler;
  const options = compilerOptionsFor(ts, emit);
  const parse = (name: string, text: string): TypeScript.SourceFile =>
    ts.createSourceFile(
      name,
      text,
      { languageVersion: options.target!, jsDocParsingMode: ts.JSDocParsingMode.ParseNone },
      true,
    );
  const emitted = parse(path.replaceAll('\\', '/'), source);
  const { dependencies, resolutions }: TypeInputs = { dependencies: [], resolutions: [] };
  const host = ts.createCompilerHost(options);

  // Without this, each program looks for the package.json above each of tsc's own library files again.
  resolutionCache ??= ts.createModuleResolutionCache(host.getCurrentDirectory(), host.getCanonicalFileName);
  host.getModuleResolutionCache = () => resolutionCache;
  host.getSourceFile = (name) => {
    if (name === emitted.fileName) return emitted;
    const isLibrary = name.startsWith(host.getDefaultLibLocation!());
    if (isLibrary && parsedFiles.has(name)) return parsedFiles.get(name)!.file;
    if (!isFile(name)) return undefined;
    const stamp = stampOf(name);
    if (parsedFiles.get(name)?.stamp !== stamp) parsedFiles.set(name, { stamp, file: parse(name, readSource(name)) });
    if (!isLibrary) dependencies.push([name, stamp]);
    return parsedFiles.get(name)!.file;
  };
  host.resolveModuleNameLiterals = (literals, importer, _, __, file) => {
    const names = namesThatMatter(ts, file, file === emitted);
    return literals.map((literal) => {
      if (!isWorthFollowing(ts, literal, names)) return { resolvedModule: undefined };
      const isOwn = !packageHolding(importer);
      const own = isOwn ? types.resolveImport(literal.text, importer) : undefined;
      if (isOwn) resolutions.push([literal.text, importer, own ?? '']);
      const extension = own && !packageHolding(own) && /(?:\.d)?\.[cm]?tsx?$/.exec(own)?.[0];
      if (extension) return { resolvedModule: { resolvedFileName: own.replaceAll('\\', '/'), extension } };
      return ts.resolveModuleName(literal.text, importer, options, host);
    });
  };

  const program = ts.createProgram([emitted.fileName, ...types.ambientFiles().keys()], options, host);
  return { ts, program, file: emitted, dependencies, resolutions };
}

/** A JavaScript module with an inline source map. */
export function emitCode({ program, file }: TypedProgram): string {
  let code = '';
  program.emit(file, (_, text) => (code = text));
  return code;
}
