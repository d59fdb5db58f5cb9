// Each use of an import is rewritten to a read through its link, so a debugger finds no variable of that name.
import type { MapParts } from '../compile/output';

const SCOPE = '__annotImports';

/**
 * Puts a scope around a module's code, in which each imported name reads what its uses do. Only the first line
 * changes, which no source map speaks of.
 */
export function withImportScope(code: string, mapJson: string): string {
  const { imports = [] } = JSON.parse(mapJson) as MapParts;
  if (imports.length === 0) return code;
  const getters = imports.map(
    ([name, expression]) => `[${JSON.stringify(name)}]:{get:()=>${expression},enumerable:true}`,
  );
  const headerEnd = code.indexOf('\n');
  // The outer function is not strict, and so may have `with`. The module may have an `Object` of its own.
  const header = code.slice(0, headerEnd).replace('{return ', `{const ${SCOPE}={__proto__:null};with(${SCOPE})return `);
  return `${header};({}).constructor.defineProperties(${SCOPE},{${getters.join()}});${code.slice(headerEnd)}`;
}
