// A package's JavaScript is what Node would run. Only its imports and exports are rewritten, and no line moves.
import { Edits } from './edits';
import { COMMONJS_PARAMETERS, LINKS, type Runnable, type RunSummary } from './output';
import { DYNAMIC_IMPORT, mayHideImport } from './rewrite/hidden-imports';
import { linkModule } from './rewrite/link';
import { parse } from './parser';

const AS_NODE = { interop: 'node', keepsDynamicImport: true } as const;

export function wrapPlain(source: string): string {
  const body = source.startsWith('#!') ? `//${source.slice(2)}` : source;
  return `(function(${COMMONJS_PARAMETERS},${LINKS}){\n${body}\n})`;
}

function linked(source: string, isModule: boolean): Runnable | undefined {
  const parsed = parse(source, { lang: 'js', sourceType: isModule ? 'module' : 'commonjs', preserveParens: true });
  if (parsed.errors.length > 0) return undefined;
  const format = isModule ? 'standard' : 'commonjs';
  const { code, summary } = linkModule(source, {
    ...AS_NODE,
    format,
    isModule,
    isPackage: true,
    program: parsed.program,
  });
  const { kind, awaits, shape, usesRequire, hidesImport } = summary;
  return { code, summary: { ...AS_NODE, kind, awaits, shape, usesRequire, hidesImport, usesLinks: true } };
}

/** Gives nothing for a text that is no ES module. */
export function compilePackageModule(source: string): Runnable | undefined {
  return linked(source, true);
}

/** `code` is absent where it is just `wrapPlain(source)`. */
export function compilePackageScript(source: string): { code?: string; summary: RunSummary } {
  const summary: RunSummary = { ...AS_NODE, kind: 'plain', usesRequire: true, usesLinks: false };
  const mentions = source.includes('import') ? Array.from(source.matchAll(DYNAMIC_IMPORT), ({ index }) => index) : [];
  const suspects = mentions.filter((at) => !isInDocComment(source, at));
  if (suspects.length === 0) return { summary };
  const revealed = mayHideImport(source) ? linked(source, false) : undefined;
  if (revealed) return revealed;

  const starts = parse(source, { lang: 'js', sourceType: 'commonjs' }).module.dynamicImports.map(({ start }) => start);
  summary.hidesImport = suspects.length > starts.length && /\b(?:eval|Function)\b/.test(source);
  if (starts.length === 0) return { summary };
  const edits = new Edits(source);
  for (const start of starts) edits.insert(start, `${LINKS}.`);
  return { code: wrapPlain(edits.apply().text), summary: { ...summary, usesLinks: true } };
}

/** Most mentions are types in JSDoc, and need no parser. */
function isInDocComment(source: string, at: number): boolean {
  const line = source.slice(source.lastIndexOf('\n', at) + 1, at);
  return /^\s*(?:\/\*)?\*\s+@\w/.test(line) && !line.includes('*/');
}
