// Node takes the named exports of a CommonJS module from its text, before running it. So does this, with Node's lexer.
import { isInPackage, isTypeScript, readSource } from '../../../system/files';
import type { ModuleStore } from '../../cache/module-store';
import { WHOLE_EXPORT, type ModuleRecord } from '../module-record';

type Names = ReadonlySet<string> | undefined;

/** From Node 23.1 on, a CommonJS module also exports itself under a name. */
const GIVEN_BY_NODE = parseFloat(process.versions.node) >= 23.1 ? [WHOLE_EXPORT] : [];

const known = new WeakMap<object, Names>();

function textOf(path: string, store: ModuleStore): string | undefined {
  if (isInPackage(path) && !isTypeScript(path)) return readSource(path);
  const { code, summary } = store.get(path).module.output;
  return summary.kind === 'script' ? code.slice(code.indexOf('\n'), code.lastIndexOf('\n')) : undefined;
}

function detect(entry: string, store: ModuleStore): Names {
  const { parse } = require('cjs-module-lexer') as typeof import('cjs-module-lexer');
  const [files, names] = [new Set([entry]), new Set<string>(GIVEN_BY_NODE)];
  for (const path of files) {
    const text = textOf(path, store);
    if (text === undefined) return undefined;
    const { exports, reexports } = parse(text);
    for (const name of exports) names.add(name);
    for (const specifier of reexports) {
      const found = store.resolver.resolve(specifier, path, 'require');
      if (found && !/^node:|\.(?:json|node)$/.test(found)) files.add(found);
    }
  }
  return names;
}

/** Gives nothing where the names are known only once the module has run. */
export function detectedNames({ compiled, path, linker, state, module }: ModuleRecord): Names {
  const kind = compiled?.output.summary.kind;
  // The lexer finds all the names in tsc's output.
  if (kind === 'lenient' && state === 'done')
    return new Set(['__esModule', ...GIVEN_BY_NODE, ...Object.keys(Object(module.exports) as object)]);
  if (!compiled || (kind !== 'plain' && kind !== 'script')) return undefined;
  try {
    if (!known.has(compiled)) known.set(compiled, detect(path, linker.store));
  } catch {
    known.set(compiled, undefined);
  }
  return known.get(compiled);
}
