// Turns a JavaScript module into the source of a function that can be called once for each namespace.
import type { Node, Program } from 'oxc-parser';
import type { CompileSettings } from '../../resolve/compile-settings';
import { Edits, type ColumnShifts } from '../edits';
import { DECLARE_CLASS } from '../facts/class-facts';
import {
  COMMONJS_PARAMETERS,
  LINKS,
  type MapParts,
  type ModuleKind,
  type Runnable,
  type RunSummary,
  type Specifiers,
} from '../output';
import { parseProgram } from '../parser';
import { declarationIn, namesDeclaredBy } from '../syntax';
import { BodyRewriter } from './body';
import { restoreClassNames } from './class-names';
import { DYNAMIC_IMPORT } from './hidden-imports';
import { HoistedMocks, type Hoisting } from './hoisted-mocks';
import { HoistedVi } from './hoisted-vi';
import { findNameHelper } from './kept-names';
import { LenientExports } from './lenient-exports';
import { ExportReader } from './link-exports';
import { ImportLinker } from './link-imports';
import { ParameterNames } from './parameter-names';
import { openStandardModule } from './standard-exports';

export interface LinkInput extends Pick<CompileSettings, 'format' | 'interop' | 'keepsDynamicImport'> {
  /** Whether it is a module even if the code has no import or export left. */
  readonly isModule: boolean;
  /** Whether it is strict even as CommonJS. */
  readonly isStrict?: boolean;
  /** A package's file has only what Node gives it, and no test replaces what it requires. */
  readonly isPackage?: boolean;
  readonly becomesCommonJs?: boolean;
  /** The source from which esbuild made the code, renaming as it went. */
  readonly beforeEsbuild?: string;
  /** The variables that the module reads from its own exports. */
  readonly livesInExports?: ReadonlySet<string>;
  readonly unlisted?: readonly string[];
  readonly unsure?: readonly string[];
  /** The code's tree, with its brackets, where the caller has it already. */
  readonly program?: Program;
}

export interface Linked extends Runnable {
  summary: RunSummary & Specifiers;
  shifts: ColumnShifts;
  imports: MapParts['imports'];
}

export function hasModuleSyntax(program: Program): boolean {
  return program.body.some(({ type }) => /^(?:Import|Export)/.test(type));
}

function readStatements(program: Program, imports: ImportLinker, exports: ExportReader, linksRequire: boolean): Node[] {
  return program.body.flatMap((statement) => {
    switch (statement.type) {
      case 'ImportDeclaration':
        return imports.linkImport(statement) ?? [];
      case 'ExportAllDeclaration':
      case 'ExportDefaultDeclaration':
      case 'ExportNamedDeclaration':
        return exports.read(statement) ?? [];
      case 'VariableDeclaration':
        return linksRequire && imports.linkRequire(statement) ? [] : statement;
      default:
        return statement;
    }
  });
}

export function linkModule(emitted: string, given: LinkInput): Linked {
  const parsed = given.program ?? parseProgram(emitted, { lang: 'js', preserveParens: true }).program;
  const mocks: Hoisting | undefined = given.isPackage
    ? undefined
    : (HoistedVi.find(emitted, parsed) ?? HoistedMocks.find(emitted, parsed));
  const { code, program } = mocks ?? { code: emitted, program: parsed };
  const input: LinkInput = mocks?.precedeImports ? { ...given, format: mocks.format } : given;
  const { format, interop, keepsDynamicImport, isPackage, beforeEsbuild, unlisted = [], unsure = [] } = input;
  const edits = new Edits(code);
  const hoisted = mocks?.apply(edits) ?? '';
  const imports = new ImportLinker(code, edits, input);
  const exports = new ExportReader(code, edits, imports, input.becomesCommonJs ?? false);
  if (program.hashbang) edits.replace(0, 2, '//');

  const looksUpByName = /(?<![\w$.])(?:eval|with)\s*\(/.test(code);
  const declaresRequire = program.body.some((node) => namesDeclaredBy(declarationIn(node)).includes('require'));
  const parts = readStatements(program, imports, exports, !isPackage && !looksUpByName && !declaresRequire);
  exports.followImports();
  const exported = new Set(exports.exports.flatMap((entry) => (entry.link ? [] : entry.local)));
  const lenient =
    format === 'standard' ? undefined : new LenientExports(edits, exports, input.livesInExports ?? new Set());
  const isRewritten = (name: string): boolean =>
    !looksUpByName && (imports.bindings.has(name) || lenient?.substitute(name) !== undefined);
  const body = new BodyRewriter({
    code,
    edits,
    imports,
    exported,
    lenient,
    nameHelper: beforeEsbuild === undefined ? undefined : findNameHelper(program, code),
    parameterNames: beforeEsbuild === undefined ? undefined : new ParameterNames(beforeEsbuild, edits, isRewritten),
  });
  for (const part of parts) body.rewrite(part, program);
  if (beforeEsbuild !== undefined) restoreClassNames(program, code, beforeEsbuild, edits);

  const awaits = body.awaitsAtTopLevel;
  const isModule = input.isModule || awaits || hasModuleSyntax(program);
  const kind: ModuleKind = !isModule ? 'script' : lenient ? 'lenient' : 'standard';
  const mayChange = (name: string): boolean => looksUpByName || body.assignedLater.has(name);
  const standard = kind === 'standard' ? openStandardModule(exports, imports, mayChange) : undefined;
  const opening = kind === 'lenient' ? lenient!.finish(program, imports, format === 'bundler', unlisted) : '';
  const strict = isModule || input.isStrict ? '"use strict";' : '';
  const header =
    strict +
    exports.header +
    opening +
    imports.finish(hoisted ? mocks!.source : undefined, hoisted) +
    (standard?.header ?? '');

  const { text, shifts } = edits.apply();
  const parameters = `${LINKS},${DECLARE_CLASS}${isPackage && isModule ? '' : `,${COMMONJS_PARAMETERS}`}`;
  const keyword = awaits ? 'async function*' : isModule ? 'function*' : 'function';
  return {
    // The inner function lets a module declare its own `require` or `__dirname`, as ES modules often do.
    code: `(function(${parameters}){return ${keyword}(){${header}\n${text}\n}})`,
    shifts,
    imports: Array.from(imports.bindings, ([name, { expression }]) => [name, expression]),
    summary: {
      kind,
      interop,
      keepsDynamicImport,
      awaits,
      becomesCommonJs: input.becomesCommonJs,
      shape: standard && { ...standard.shape, unlisted, unsure: [...unsure, ...body.guarded] },
      usesRequire: !(isPackage && isModule) && /\b(?:require|eval)\b/.test(code),
      usesLinks: true,
      hidesImport: text.includes('import') && /\b(?:eval|Function)\b/.test(text) && text.search(DYNAMIC_IMPORT) >= 0,
      imported: [...imports.specifiers],
      specifiers: [...new Set([...imports.specifiers, ...body.specifiers])],
      hasComputedSpecifier: body.hasComputedSpecifier,
    },
  };
}
