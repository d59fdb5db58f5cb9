import type { BuildFailure, TransformOptions, TransformResult } from 'esbuild';
import { isTypeScript } from '../files';
import { errorAt } from '../load-error';
import type { CompileSettings, EmitOptions } from '../project-settings';
import { readClasses } from './class-facts';
import { defineDeclaredEnums, usesAmbientEnum } from './const-enums';
import { Edits, type ColumnShifts } from './edits';
import { linkModule, type Linked } from './link';
import { readModuleFacts } from './module-facts';
import { languageOf, parseProgram } from './syntax';
import { createTypedProgram, emitCode, type TypeInputs, type TypeSources } from './typed-program';

/** What it takes to build a source map. The shifts are those of the edits made before and after compiling. */
export interface MapParts {
  mappings: string;
  sourceShifts: ColumnShifts;
  outputShifts: ColumnShifts;
}

export interface CompileOutput {
  code: string;
  summary: Pick<Linked, 'kind' | 'specifiers' | 'hasComputedSpecifier'> & TypeInputs & { usesCommonJs: boolean };
  /** `ModuleFacts` and `MapParts` as JSON, since most runs never read them. */
  factsJson: string;
  mapJson: string;
}

function jsxFor({ jsx, jsxFactory }: EmitOptions, source: string): EmitOptions['jsx'] {
  if (jsx && jsx !== 'preserve' && jsx !== 'react-native') return jsx;
  return jsxFactory || /@jsx\s|\bimport\b[^;'"]*\bReact\b/.test(source) ? 'react' : 'react-jsx';
}

function transform(
  path: string,
  source: string,
  loader: TransformOptions['loader'],
  emit: EmitOptions,
): TransformResult {
  const esbuild = require('esbuild') as typeof import('esbuild');
  try {
    return esbuild.transformSync(source, {
      loader,
      target: `node${process.versions.node}`,
      keepNames: true,
      sourcemap: true,
      sourcesContent: false,
      charset: 'utf8',
      legalComments: 'none',
      logLevel: 'silent',
      tsconfigRaw: JSON.stringify({ compilerOptions: { ...emit, jsx: jsxFor(emit, source) } }),
    });
  } catch (error) {
    const [first] = (error as Partial<BuildFailure>).errors ?? [];
    if (!first?.location) throw error;
    const { line, column, lineText } = first.location;
    const characters = Buffer.from(lineText).toString('utf8', 0, column).length;
    const hint = first.text.includes('experimental decorators') ? '. Set experimentalDecorators in tsconfig.json.' : '';
    throw errorAt(new SyntaxError(first.text + hint), { path, line, column: characters + 1 });
  }
}

export function compile(path: string, source: string, settings: CompileSettings, types: TypeSources): CompileOutput {
  const language = languageOf(path);
  const emit = settings.compilerOptions;
  const { program, hasErrors } = parseProgram(source, { lang: language, preserveParens: false });
  const edits = new Edits(source);
  const classes = language === 'dts' ? { facts: [], decorated: false } : readClasses(program, source, edits);
  defineDeclaredEnums(program, source, edits);
  const marked = language === 'dts' ? { text: '', shifts: [] } : edits.apply();
  const loader = language === 'dts' ? 'ts' : language;
  // tsc would pass over a syntax error, and the edits would move its column.
  if (hasErrors && language !== 'dts') transform(path, source, loader, emit);

  const needsMetadata = classes.decorated && emit.experimentalDecorators && emit.emitDecoratorMetadata;
  const needsTypes = isTypeScript(path) && (needsMetadata || usesAmbientEnum(program, marked.text, types));
  const typed = needsTypes ? createTypedProgram(path, marked.text, emit, types) : undefined;
  const output = typed ? transform(path, emitCode(typed), 'jsx', emit) : transform(path, marked.text, loader, emit);

  const hadModuleSyntax = program.body.some(({ type }) => /^(?:Import|Export)/.test(type));
  const { code, shifts, ...summary } = linkModule(output.code, source, settings, hadModuleSyntax);
  const { mappings } = JSON.parse(output.map) as { mappings: string };
  return {
    code,
    summary: {
      ...summary,
      usesCommonJs: /\b(?:require|module|eval)\b/.test(output.code),
      dependencies: typed?.dependencies ?? [],
      resolutions: typed?.resolutions ?? [],
    },
    factsJson: JSON.stringify(readModuleFacts(program, source, classes.facts)),
    mapJson: JSON.stringify({ mappings, sourceShifts: marked.shifts, outputShifts: shifts } satisfies MapParts),
  };
}
