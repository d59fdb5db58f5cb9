import { isTypeScript } from '../files';
import type { CompileSettings } from '../resolve/project-settings';
import { readClasses } from './facts/class-facts';
import { defineDeclaredEnums, usesAmbientEnum } from './const-enums';
import { Edits, type ColumnShifts } from './edits';
import { runEsbuild, runEsbuildInBackground, type Emitted, type EsbuildJob } from './esbuild';
import { linkModule, type Linked } from './rewrite/link';
import { readModuleFacts } from './facts/module-facts';
import { stripTypes } from './oxc';
import { hasOxcGap } from './oxc-gaps';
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
  summary: Pick<Linked, 'kind' | 'imported' | 'specifiers' | 'hasComputedSpecifier'> &
    TypeInputs & { usesCommonJs: boolean };
  /** `ModuleFacts` and `MapParts` as JSON, since most runs never read them. */
  factsJson: string;
  mapJson: string;
}

/** Yields each job for esbuild, so that it can be done at once or in the background. */
function* compilation(
  path: string,
  source: string,
  settings: CompileSettings,
  types: TypeSources,
): Generator<EsbuildJob, CompileOutput, Emitted> {
  const language = languageOf(path);
  const emit = settings.compilerOptions;
  const { program, hasErrors } = parseProgram(source, { lang: language, preserveParens: false });
  const edits = new Edits(source);
  const classes = language === 'dts' ? { facts: [], nodes: [], decorated: false } : readClasses(program, source, edits);
  defineDeclaredEnums(program, source, edits);
  const marked = language === 'dts' ? { text: '', shifts: [] } : edits.apply();
  const loader = language === 'dts' ? 'ts' : language;
  // tsc would pass over a syntax error, and the edits would move its column.
  if (hasErrors && language !== 'dts') yield { path, source, loader, emit };

  const needsMetadata = classes.decorated && emit.experimentalDecorators && emit.emitDecoratorMetadata;
  const needsTypes = isTypeScript(path) && (needsMetadata || usesAmbientEnum(program, marked.text, types));
  const typed = needsTypes ? createTypedProgram(path, marked.text, emit, types) : undefined;
  const isModule = program.body.some(({ type }) => /^(?:Import|Export)/.test(type));
  const suitsOxc = language === 'ts' && isModule && !typed && !hasOxcGap(program, classes.nodes, source);
  const stripped = suitsOxc ? stripTypes(marked.text, emit, classes.decorated) : undefined;
  const output =
    stripped ?? (yield { path, source: typed ? emitCode(typed) : marked.text, loader: typed ? 'jsx' : loader, emit });

  const { code, shifts, ...summary } = linkModule(output.code, source, settings, {
    isModule,
    keepsNames: output === stripped,
  });
  const { mappings } = output;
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

export function compile(...input: Parameters<typeof compilation>): CompileOutput {
  const steps = compilation(...input);
  let step = steps.next();
  while (!step.done) step = steps.next(runEsbuild(step.value));
  return step.value;
}

export async function compileInBackground(...input: Parameters<typeof compilation>): Promise<CompileOutput> {
  const steps = compilation(...input);
  let step = steps.next();
  while (!step.done) step = steps.next(await runEsbuildInBackground(step.value));
  return step.value;
}
