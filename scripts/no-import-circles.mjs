// An ESLint rule. Imports of types count too: a reader has to follow those as well.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';

const importsByFile = new Map();

function targetOf(specifier, file) {
  const path = `${resolve(dirname(file), specifier)}.ts`;
  return specifier.startsWith('.') && existsSync(path) ? path : undefined;
}

function importsOf(file) {
  if (!importsByFile.has(file)) {
    const statements = readFileSync(file, 'utf8').matchAll(/(?: from|^import) '(\.[^']+)';$/gm);
    importsByFile.set(
      file,
      [...statements].flatMap(([, specifier]) => targetOf(specifier, file) ?? []),
    );
  }
  return importsByFile.get(file);
}

/** The shortest way from one file to another, if there is one. */
function wayBetween(start, goal) {
  const ways = new Map([[start, [start]]]);
  for (const [file, way] of ways)
    for (const next of importsOf(file)) if (!ways.has(next)) ways.set(next, [...way, next]);
  return ways.get(goal);
}

export default {
  create(context) {
    const { filename, cwd } = context;
    const check = (node) => {
      const target = node.source && targetOf(node.source.value, filename);
      const way = target && wayBetween(target, filename);
      if (way)
        context.report({ node, message: `An import circle: ${way.map((file) => relative(cwd, file)).join(' → ')}` });
    };
    return { ImportDeclaration: check, ExportNamedDeclaration: check, ExportAllDeclaration: check };
  },
};
