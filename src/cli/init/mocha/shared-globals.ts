// Mocha loads all files into one process, where one often prepares something for the others.
import { readSource } from '../../../system/files';
import { ImportGraph } from '../../changes/import-graph';
import { filesWithTests } from '../../files/test-content';
import { findModule } from '../../options/import-module';
import type { Carried } from '../carried';
import { listSome } from '../test-files';

const ROOT_HOOK = /^(?:(?:before|after)(?:Each)?|(?:suiteS|s)etup|(?:suiteT|t)eardown)\(/m;
const SHOULD = /\.[sS]hould\(\)|chai\/register-should/;
const CHAI_PLUGIN = /^[^\s/].*?(?:\bchai|chai['"]\))\s*\.use\(|^(?:chai\.)?use\(/m;
const GLOBAL = /^\(?(?:global|globalThis)\b(?: as \w+\))?\.([\w$]+)\s*=[^=]/gm;
const VARIABLE = /^process\.env\.(\w+)\s*=[^=]/gm;

const prepares = (source: string): boolean =>
  [ROOT_HOOK, SHOULD, CHAI_PLUGIN, /^(?:\(?global(?:This)?\b|Object\.assign\(global|process\.env\.).*[=,]/m].some(
    (sign) => sign.test(source),
  );

/** The files among the tests that have none, and that only prepare the others. */
export function preparingFiles(carried: Carried, paths: readonly string[]): string[] {
  const tests = filesWithTests(paths);
  const candidates = paths.filter((path) => !tests.includes(path) && prepares(readSource(path)));
  if (candidates.length === 0) return [];
  const graph = new ImportGraph(carried.context.project.worker);
  const isImportedByAll = (path: string): boolean => tests.every((test) => graph.importedBy([test]).has(path));
  const imported = graph.importedBy(tests);
  return candidates.filter((path) => !imported.has(path) || !isImportedByAll(path));
}

/** Gives every file chai's `should` if one leans on another for it, and lists what else one file prepares for others. */
export function carrySharedGlobals(carried: Carried, paths: readonly string[], setup: readonly string[]): void {
  const sources = new Map(paths.map((path) => [path, readSource(path)]));
  const prepared = setup.map(readSource).join('\n');
  const filesWith = (holds: (source: string) => boolean): string[] => paths.filter((path) => holds(sources.get(path)!));
  const show = (some: readonly string[]): string => listSome(some.map((path) => carried.pathTo(path)));
  const list = (what: string, givers: readonly string[], takers: readonly string[]): void => {
    if (givers.length > 0 && takers.length > 0)
      carried.leave(
        `${what} from ${show(givers)} for ${show(takers)}`,
        'each file has its own globals here; move that to a `setup` file',
      );
  };

  const [givers, takers] = [
    filesWith((text) => SHOULD.test(text)),
    filesWith((text) => /\.should\./.test(text) && !SHOULD.test(text)),
  ];
  if (givers.length > 0 && takers.length > 0 && !SHOULD.test(prepared)) {
    const name = ['chai/register-should', 'chai/register-should.js'].find((one) => findModule(one, carried.root));
    if (name) carried.addModules('setup', [name], carried.root);
    else list("chai's should", givers, takers);
  }
  if (!CHAI_PLUGIN.test(prepared))
    list(
      "chai's plug-ins",
      filesWith((text) => CHAI_PLUGIN.test(text)),
      filesWith(
        (text) =>
          !CHAI_PLUGIN.test(text) &&
          /\.(?:eventually|rejected|fulfilled|called|containSubset)\w*\b(?!\s*\))/.test(text),
      ),
    );
  const withHooks = filesWith((text) => ROOT_HOOK.test(text));
  list(
    'the root hooks',
    withHooks,
    paths.filter((path) => withHooks.some((other) => other !== path)),
  );
  for (const [sign, kind] of [
    [GLOBAL, 'global'],
    [VARIABLE, 'variable'],
  ] as const) {
    const namesIn = (text: string): string[] => [...text.matchAll(sign)].map(([, name]) => name!);
    for (const name of new Set([...sources.values()].flatMap(namesIn))) {
      const word = name.replaceAll('$', '\\$');
      const leans = (text: string): boolean =>
        new RegExp(`(?<![\\w$])${word}(?![\\w$])`).test(text) &&
        !namesIn(text).includes(name) &&
        !new RegExp(`\\b(?:const|let|var|function|class|import)\\b[^=;\\n]*(?<![\\w$])${word}(?![\\w$])`).test(text);
      if (!namesIn(prepared).includes(name))
        list(
          `the ${kind} ${name}`,
          filesWith((text) => namesIn(text).includes(name)),
          filesWith(leans),
        );
    }
  }
}
