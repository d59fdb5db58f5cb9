// Decorator metadata, enums and const enums depend on what imported names are. Only tsc's checker knows that, so such
// files are emitted by a small program that holds just the files they need.
import { normalize } from 'node:path';
import type * as TypeScript from 'typescript';
import { isFile, isInPackage, isTypeScript, readSource, stampOf } from '../../../system/files';
import type { EmitOptions } from '../../resolve/compile-settings';
import type { Emitted, TypeInputs } from '../output';
import type { TypeSources } from '../types/type-sources';
import { jsxFor } from './esbuild';

type Compiler = typeof TypeScript;

export interface TypeScriptJob {
  readonly path: string;
  readonly source: string;
  readonly emit: EmitOptions;
  readonly needsMetadata: boolean;
  /** Whether const enums are read from their objects, as with `isolatedModules`. */
  readonly isIsolated: boolean;
  /** The imported names through which it uses const enums. */
  readonly enumOwners: readonly string[];
}

let resolutionCache: TypeScript.ModuleResolutionCache | undefined;
const parsedFiles = new Map<string, { stamp: string; file: TypeScript.SourceFile }>();

/** Whether an enum's member could take its value from this initialiser. */
function mayBeConstant(ts: Compiler, node: TypeScript.Node | undefined): boolean {
  if (!node) return false;
  if (ts.isBinaryExpression(node)) return mayBeConstant(ts, node.left) && mayBeConstant(ts, node.right);
  if (ts.isPrefixUnaryExpression(node)) return mayBeConstant(ts, node.operand);
  const isAccess = ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
  if (isAccess || ts.isParenthesizedExpression(node)) return mayBeConstant(ts, node.expression);
  return ts.isIdentifier(node) || ts.isLiteralExpression(node) || ts.isTemplateExpression(node);
}

/** The names that a file's aliases, enums, constants, exports and, for metadata, class members depend on. */
function namesThatMatter(ts: Compiler, file: TypeScript.SourceFile, job: TypeScriptJob | undefined): Set<string> {
  const names = new Set(job?.enumOwners);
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
      (ts.isVariableDeclaration(node) && mayBeConstant(ts, node.initializer)) ||
      (ts.isImportEqualsDeclaration(node) && !ts.isExternalModuleReference(node.moduleReference));
    const isMemberType = job?.needsMetadata && ts.isTypeNode(node) && !ts.isVariableDeclaration(node.parent);
    const holdsDeclarations =
      ts.isModuleDeclaration(node) ||
      ts.isModuleBlock(node) ||
      ts.isVariableStatement(node) ||
      ts.isVariableDeclarationList(node);
    if (isMemberType || (isTypeSource && !(ts.isInterfaceDeclaration(node) && isInPackage(normalize(file.fileName)))))
      collect(node);
    else if (job || holdsDeclarations) ts.forEachChild(node, search);
  };
  ts.forEachChild(file, search);
  return names;
}

function isWorthFollowing(ts: Compiler, { parent }: TypeScript.StringLiteralLike, names: Set<string>): boolean {
  if (!parent) return false;
  if (ts.isExternalModuleReference(parent)) return names.has(parent.parent.name.text);
  if (!ts.isImportDeclaration(parent)) return ts.isExportDeclaration(parent) || ts.isLiteralTypeNode(parent);
  const { name, namedBindings } = parent.importClause ?? {};
  const bound = namedBindings && (ts.isNamedImports(namedBindings) ? namedBindings.elements : [namedBindings]);
  return [name, ...(bound ?? []).map((binding) => binding.name)].some((local) => local && names.has(local.text));
}

function compilerOptionsFor(ts: Compiler, job: TypeScriptJob): TypeScript.CompilerOptions {
  const { emit } = job;
  const jsx = jsxFor(emit, job.source);
  return {
    ...(emit as TypeScript.CompilerOptions),
    alwaysStrict: emit.alwaysStrict ?? false,
    strict: false,
    emitDecoratorMetadata: job.needsMetadata,
    isolatedModules: job.isIsolated,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    jsx: jsx === 'react' ? ts.JsxEmit.React : jsx === 'react-jsxdev' ? ts.JsxEmit.ReactJSXDev : ts.JsxEmit.ReactJSX,
    // Reading the library takes longer than all the rest, and only metadata depends on it.
    ...(job.needsMetadata ? { lib: ['lib.es2022.d.ts'] } : { noLib: true }),
    types: [],
    preserveConstEnums: true,
    removeComments: true,
    sourceMap: true,
    noCheck: true,
  };
}

export function runTypeScript(job: TypeScriptJob, types: TypeSources): Emitted & TypeInputs {
  const ts = require('typescript') as Compiler;
  const { path, source } = job;
  const options = compilerOptionsFor(ts, job);
  const parse = (name: string, text: string): TypeScript.SourceFile =>
    ts.createSourceFile(
      name,
      text,
      { languageVersion: options.target!, jsDocParsingMode: ts.JSDocParsingMode.ParseNone },
      true,
    );
  // What a transform hook makes of another kind of file is TypeScript too.
  const emitted = parse(path.replaceAll('\\', '/') + (isTypeScript(path) ? '' : '.ts'), source);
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
    if (!isLibrary) dependencies.push([normalize(name), stamp]);
    return parsedFiles.get(name)!.file;
  };
  host.resolveModuleNameLiterals = (literals, importerName, _, __, file) => {
    const importer = normalize(importerName);
    const names = namesThatMatter(ts, file, file === emitted ? job : undefined);
    // TypeScript keeps one answer for each specifier, however many statements have it.
    const followed = new Set(
      literals.filter((literal) => isWorthFollowing(ts, literal, names)).map(({ text }) => text),
    );
    return literals.map((literal) => {
      if (!followed.has(literal.text)) return { resolvedModule: undefined };
      const isOwn = !isInPackage(importer);
      const own = isOwn ? types.resolveImport(literal.text, importer) : undefined;
      if (isOwn) resolutions.push([literal.text, importer, own ?? '']);
      const extension = own && !isInPackage(own) && /(?:\.d)?\.[cm]?tsx?$/.exec(own)?.[0];
      if (extension) return { resolvedModule: { resolvedFileName: own.replaceAll('\\', '/'), extension } };
      return ts.resolveModuleName(literal.text, importerName, options, host);
    });
  };

  const program = ts.createProgram([emitted.fileName, ...types.ambientFiles().keys()], options, host);
  let [code, mappings] = ['', ''];
  program.emit(emitted, (name, text) => {
    if (name.endsWith('.map')) ({ mappings } = JSON.parse(text) as Emitted);
    else code = text.slice(0, text.lastIndexOf('//# sourceMappingURL='));
  });
  return { code, mappings, dependencies, resolutions };
}
