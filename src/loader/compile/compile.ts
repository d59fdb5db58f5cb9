import type { Program } from 'oxc-parser';
import { withRealFs } from '../../system/real-fs';
import type { CompileSettings } from '../resolve/compile-settings';
import { runEsbuild, runEsbuildInBackground, type EsbuildJob } from './backends/esbuild';
import { hasAnonymousDefault } from './backends/esbuild-gaps';
import { stripTypes } from './backends/oxc';
import { hasOxcGap } from './backends/oxc-gaps';
import { runTypeScript } from './backends/typescript';
import { unchanged } from './backends/unchanged';
import { Edits } from './edits';
import { readClasses } from './facts/class-facts';
import { readModuleFacts } from './facts/module-facts';
import { instrument } from './instrument/instrument';
import type { CompileOutput, Emitted, MapParts, ProbeSetName } from './output';
import { hasModuleSyntax, linkModule } from './rewrite/link';
import { languageOf, parseProgram } from './parser';
import { namesDeclaredBy } from './syntax';
import { findTypeNeeds, type TypeNeeds } from './types/type-needs';
import type { TypeSources } from './types/type-sources';

const NO_CLASSES = { facts: [], nodes: [], decorated: false };
const NO_NEEDS: TypeNeeds = { needsTypeScript: false, unsure: [], unlisted: [], dependencies: [], resolutions: [] };
const TOO_NEW_FOR_NODE = /\b(?:using|accessor)\s+[\w$#]/;

/** tsc's CommonJS output keeps every exported variable in `exports`. Otherwise only one that can change is there. */
function variablesInExports(program: Program, source: string, { format }: CompileSettings): Set<string> {
  const names = program.body.flatMap((node) => {
    const declaration = node.type === 'ExportNamedDeclaration' ? node.declaration : undefined;
    if (declaration?.type !== 'VariableDeclaration' || declaration.declare) return [];
    // A pattern's defaults can read its other variables before those are in `exports`.
    const hasDefaults = declaration.declarations.some(
      ({ id }) => id.type !== 'Identifier' && source.slice(id.start, id.end).includes('='),
    );
    return hasDefaults || (declaration.kind === 'const' && format !== 'commonjs') ? [] : namesDeclaredBy(declaration);
  });
  return new Set(names);
}

function uniquely<Item extends unknown[]>(items: Item[]): Item[] {
  return [...new Map(items.map((item) => [item.join('\0'), item])).values()];
}

/** Yields each job for esbuild, so that it can be done at once or in the background. */
function* compilation(
  path: string,
  source: string,
  settings: CompileSettings,
  types: TypeSources,
  probeSets: readonly ProbeSetName[],
): Generator<EsbuildJob, CompileOutput, Emitted> {
  const language = languageOf(path);
  const isTyped = language === 'ts' || language === 'tsx';
  const loader = language === 'dts' ? 'ts' : language;
  const emit = settings.compilerOptions;
  const asJavaScript =
    language === 'jsx'
      ? parseProgram(source, { lang: 'js', preserveParens: false, showSemanticErrors: true })
      : undefined;
  const { program, hasErrors } =
    asJavaScript?.hasErrors === false ? asJavaScript : parseProgram(source, { lang: language, preserveParens: false });
  // tsc would pass over a syntax error, and the edits would move its column.
  if (hasErrors && language !== 'dts') yield { path, source, loader, emit };

  const edits = new Edits(source);
  const classes = language === 'dts' ? NO_CLASSES : readClasses(program, source, edits);
  const needs = isTyped ? findTypeNeeds({ path, source, program, classes }, edits, settings, types) : NO_NEEDS;
  const probed = probeSets.length > 0 ? instrument({ path, source, program }, probeSets, edits) : undefined;
  const marked = language === 'dts' ? { text: '', shifts: [] } : edits.apply();
  const isWrittenAsModule = hasModuleSyntax(program);
  const becomesCommonJs = isTyped && settings.format === 'commonjs' && settings.interop !== 'bundler';
  const runsAsItIs = asJavaScript?.hasErrors === false && !classes.decorated && !TOO_NEW_FOR_NODE.test(source);
  const suitsOxc =
    language === 'ts' && isWrittenAsModule && !needs.needsTypeScript && !hasOxcGap(program, classes.nodes, source);
  const quick = runsAsItIs
    ? unchanged(marked.text)
    : suitsOxc
      ? stripTypes(marked.text, emit, classes.decorated)
      : undefined;
  const isForTypeScript =
    needs.needsTypeScript || (!quick && becomesCommonJs && language === 'ts' && hasAnonymousDefault(program));
  const typed = isForTypeScript ? runTypeScript({ path, source: marked.text, emit, ...needs.job! }, types) : undefined;
  const asWritten = quick ?? typed;
  const { code: emitted, mappings } = asWritten ?? (yield { path, source: marked.text, loader, emit });

  const hasTypeScriptModuleSyntax = program.body.some(({ type }) => /^TS(?:ExportAssignment|ImportEquals)/.test(type));
  const { code, shifts, imports, summary } = linkModule(emitted, {
    ...settings,
    isModule: isWrittenAsModule || (settings.format === 'standard' && !/\bmodule\.exports\b|\bexports\./.test(emitted)),
    isStrict: hasTypeScriptModuleSyntax || (isTyped && emit.alwaysStrict),
    becomesCommonJs,
    beforeEsbuild: asWritten ? undefined : source,
    livesInExports: variablesInExports(program, source, settings),
    unlisted: needs.unlisted,
    unsure: needs.unsure,
  });
  return {
    code: probed ? `(${probed.probes.variable}=>${code})` : code,
    summary: {
      ...summary,
      probes: probed?.probes,
      dependencies: uniquely([...needs.dependencies, ...(typed?.dependencies ?? [])]),
      resolutions: uniquely([...needs.resolutions, ...(typed?.resolutions ?? [])]),
    },
    factsJson: JSON.stringify(readModuleFacts(program, source, classes.facts)),
    mapJson: JSON.stringify({
      mappings,
      sourceShifts: marked.shifts,
      outputShifts: shifts,
      imports,
    } satisfies MapParts),
    sitesJson: probed ? JSON.stringify(probed.sites) : '',
  };
}

export function compile(...input: Parameters<typeof compilation>): CompileOutput {
  return withRealFs(() => {
    const steps = compilation(...input);
    let step = steps.next();
    while (!step.done) step = steps.next(runEsbuild(step.value));
    return step.value;
  });
}

export async function compileInBackground(...input: Parameters<typeof compilation>): Promise<CompileOutput> {
  const steps = compilation(...input);
  let step = withRealFs(() => steps.next());
  while (!step.done) {
    const job = step.value;
    const emitted = await withRealFs(() => runEsbuildInBackground(job));
    step = withRealFs(() => steps.next(emitted));
  }
  return step.value;
}
