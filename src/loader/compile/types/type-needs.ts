import type { Class, Program } from 'oxc-parser';
import type { CompileSettings } from '../../resolve/compile-settings';
import { hasEsbuildGap } from '../backends/esbuild-gaps';
import type { TypeScriptJob } from '../backends/typescript';
import { hasForeignDecorator } from '../decorators';
import type { Edits } from '../edits';
import type { TypeInputs } from '../output';
import {
  defineDeclaredEnums,
  exportedConstEnums,
  importedConstEnums,
  ownersOfMembers,
  usesAmbientEnum,
} from './const-enums';
import { ExportKinds } from './export-kinds';
import { importsOf, localsOf, type ExportKind, type Reference } from './export-table';
import { writePlainMetadata } from './plain-metadata';
import { markTypeReexports } from './reexports';
import type { TypeSources } from './type-sources';

const PLAIN_GLOBALS = ['Promise', 'Date', 'Array', 'Map', 'Set', 'RegExp', 'Error', 'String', 'Number', 'Boolean'];

/** Tests of decorators apply them by hand, with the helpers that tsc has written into their file. */
const CALLS_TSC_HELPER = /\b__(?:decorate|param|metadata)\(/;

export interface TypeNeeds extends TypeInputs {
  readonly needsTypeScript: boolean;
  readonly job?: Pick<TypeScriptJob, 'needsMetadata' | 'isIsolated' | 'enumOwners'>;
  readonly unsure: string[];
  readonly unlisted: string[];
}

export interface ParsedFile {
  readonly path: string;
  readonly source: string;
  readonly program: Program;
  readonly classes: { readonly nodes: readonly Class[]; readonly decorated: boolean };
}

/** Finds what a TypeScript file's code depends on in other files. Where an edit can stand in for that, it makes one. */
export function findTypeNeeds(
  file: ParsedFile,
  edits: Edits,
  settings: CompileSettings,
  types: TypeSources,
): TypeNeeds {
  const { path, source, program, classes } = file;
  const { compilerOptions: emit, constEnums } = settings;
  const kinds = new ExportKinds(types);
  const kindOf = (reference: Reference, members?: string[]): ExportKind | undefined =>
    /^annot-test(?:\/|$)/.test(reference.from!) && members ? undefined : kinds.of(reference, path, members);
  const imports = importsOf(program);
  const owners = ownersOfMembers(source);

  defineDeclaredEnums(program, source, edits);
  const reexports = emit.verbatimModuleSyntax
    ? { unsure: [], needsTypeScript: false }
    : markTypeReexports(program, edits, imports, kindOf, constEnums !== 'inlined');
  const usedEnums = importedConstEnums(owners, imports, kindOf);
  const isKnownImport = (name: string): boolean => {
    const from = imports.get(name)?.from;
    return from !== undefined && (/^(?:\.|node:|annot-test)/.test(from) || types.findTypes(from, path) !== undefined);
  };
  const usesDeclaredEnum =
    usedEnums.some(([, kind]) => kind === 'declared') || usesAmbientEnum(owners, program, isKnownImport, types);
  const needsMetadata = Boolean(classes.decorated && emit.experimentalDecorators && emit.emitDecoratorMetadata);
  const needsMore =
    usesDeclaredEnum ||
    reexports.needsTypeScript ||
    (usedEnums.length > 0 && constEnums !== 'plain') ||
    (classes.decorated && !emit.experimentalDecorators && hasForeignDecorator(program, classes.nodes)) ||
    (classes.decorated && CALLS_TSC_HELPER.test(source)) ||
    hasEsbuildGap(program, source);

  const locals = needsMetadata ? localsOf(program, false) : undefined;
  const valueOfName = (name: string): string | undefined => {
    const [own, imported] = [locals!.get(name), imports.get(name)];
    if (!own && !imported) return PLAIN_GLOBALS.includes(name) ? name : undefined;
    const value = (own && imported ? undefined : (own ?? kindOf(imported!)))?.asMetadata;
    return value === 'itself' ? name : value;
  };
  const needsTypeScript =
    needsMore ||
    (needsMetadata && !writePlainMetadata(program, classes.nodes, edits, valueOfName, emit.strictNullChecks ?? false));

  const enumOwners = usedEnums.map(([local]) => local);
  const isIsolated = constEnums === 'plain' && !usesDeclaredEnum;
  return {
    needsTypeScript,
    job: { needsMetadata: needsMetadata && needsTypeScript, isIsolated, enumOwners },
    unsure: reexports.unsure,
    unlisted: constEnums === 'inlined' ? exportedConstEnums(program) : [],
    dependencies: kinds.dependencies,
    resolutions: kinds.resolutions,
  };
}
