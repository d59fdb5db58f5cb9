// Decorator metadata depends on what imported types are: an enum, an alias of string, an interface or a class.
// Only tsc's checker knows that, so such files are emitted by a small program that holds just the files they need.
import type * as TypeScript from 'typescript';
import { isFile, packageHolding, readSource, stampOf } from '../files';
import type { EmitOptions } from '../project-settings';

type Compiler = typeof TypeScript;

export type ResolveImport = (specifier: string, importer: string) => string | undefined;

export interface TypedOutput {
  /** JavaScript modules with an inline source map. */
  code: string;
  /** The other files that decided the output, each with its stamp. */
  dependencies: [path: string, stamp: string][];
}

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
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    useDefineForClassFields: emit.useDefineForClassFields,
    verbatimModuleSyntax: emit.verbatimModuleSyntax,
    strictNullChecks: emit.strictNullChecks,
    strict: false,
    target: ts.ScriptTarget.ES2022,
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

export function emitWithTypes(path: string, source: string, emit: EmitOptions, resolve: ResolveImport): TypedOutput {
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
  const dependencies: TypedOutput['dependencies'] = [];
  const host = ts.createCompilerHost(options);

  host.getSourceFile = (name) => {
    if (name === emitted.fileName) return emitted;
    if (!isFile(name)) return undefined;
    const stamp = stampOf(name);
    if (parsedFiles.get(name)?.stamp !== stamp) parsedFiles.set(name, { stamp, file: parse(name, readSource(name)) });
    if (!name.startsWith(host.getDefaultLibLocation!())) dependencies.push([name, stamp]);
    return parsedFiles.get(name)!.file;
  };
  host.resolveModuleNameLiterals = (literals, importer, _, __, file) => {
    const names = namesThatMatter(ts, file, file === emitted);
    return literals.map((literal) => {
      if (!isWorthFollowing(ts, literal, names)) return { resolvedModule: undefined };
      const own = packageHolding(importer) ? undefined : resolve(literal.text, importer);
      const extension = own && !packageHolding(own) && /(?:\.d)?\.[cm]?tsx?$/.exec(own)?.[0];
      if (extension) return { resolvedModule: { resolvedFileName: own.replaceAll('\\', '/'), extension } };
      return ts.resolveModuleName(literal.text, importer, options, host);
    });
  };

  let code = '';
  ts.createProgram([emitted.fileName], options, host).emit(emitted, (_, text) => (code = text));
  return { code, dependencies };
}
