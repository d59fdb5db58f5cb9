// Most files need only their types removed and legacy decorators applied. oxc does that in this process, in a tenth of
// the time that esbuild takes. Everything on which the two might differ from tsc in different ways is left to esbuild.
import type { EmitOptions } from '../../resolve/compile-settings';
import { LINKS, type Emitted } from '../output';

/** What oxc calls its helpers by. It is as long as `LINKS`, so putting that in its place moves no column. */
const HELPERS = 'babelHelpers';
const HELPERS_THAT_WE_HAVE = ['decorate', 'decorateParam'];

const NEEDS_MORE = new RegExp(
  [
    String.raw`\b(?:const\s+enum|namespace|declare|accessor|require|${HELPERS})\b`,
    String.raw`\bmodule\s+[\w$.]+\s*\{|\busing\s+[\w$]+\s*(?:[=:]|of\b)`,
    String.raw`\bexport\s*=|\bimport\s+[\w$]+\s*=`,
    // oxc escapes this even in a tagged template, whose tag sees the backslash.
    '</[sS][cC][rR][iI][pP][tT]',
  ].join('|'),
);

let library: typeof import('oxc-transform') | undefined;

/** Gives nothing for a module that needs more. */
export function stripTypes(source: string, emit: EmitOptions, isDecorated: boolean): Emitted | undefined {
  const lowersFields = !emit.useDefineForClassFields && /\bclass\b/.test(source);
  if ((isDecorated && !emit.experimentalDecorators) || lowersFields || NEEDS_MORE.test(source)) return undefined;
  library ??= require('oxc-transform') as typeof import('oxc-transform');
  const { code, map, errors, helpersUsed } = library.transformSync('module.ts', source, {
    lang: 'ts',
    sourceType: 'module',
    target: 'esnext',
    sourcemap: true,
    decorator: { legacy: true },
    helpers: { mode: 'External' as import('oxc-transform').HelperMode },
    typescript: { onlyRemoveTypeImports: emit.verbatimModuleSyntax ?? false },
  });
  if (errors.length > 0 || Object.keys(helpersUsed).some((name) => !HELPERS_THAT_WE_HAVE.includes(name)))
    return undefined;
  // tsc's enum is a `var`, which shows when a cycle reads it early.
  const withVars = code.replace(/^(export )?let (?=([\w$]+) = \/\* @__PURE__ \*\/ function\(\2\))/gm, '$1var ');
  return { code: withVars.replaceAll(HELPERS, LINKS), mappings: map!.mappings };
}
