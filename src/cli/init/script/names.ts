// Which of a package's scripts are the other runner's, and which is ours.
import { scriptsIn } from '../manifest';
import { scriptLeadsToTests, scriptsMatching } from './calls';
import { unquote, wordsOf } from './shell';

const NPM_PLACEHOLDER = /^echo "Error: no test specified" && exit 1$/;
const OURS = /\bannot-test\b/;
/** A script for working on the tests, or for a release, is no suite. */
const FOR_WORKING =
  /^(?:--(?:watch(?:All)?|inspect.*|ui|updateSnapshot|update|clearCache)|-u|watch|dev|bench)(?:=true)?$/;
const OF_ANOTHER_STEP = /^(?:pre|post|publish|release|version|build|dev|watch)|:(?:watch|dev)$/;

export function ownScriptIn(folder: string): string | undefined {
  const scripts = scriptsIn(folder);
  return ['test', 'test:annot', ...Object.keys(scripts)].find((name) => OURS.test(scripts[name] ?? ''));
}

/** The "test" script's text, unless that is ours or runs nothing. */
export function foreignTestScriptIn(folder: string): string | undefined {
  const { test } = scriptsIn(folder);
  return test === undefined || /^(?:echo|exit|true)\b[^&;]*(?:&& exit \d)?$/.test(test) || OURS.test(test)
    ? undefined
    : test;
}

/** Those that start another runner. The first is the one to take over. */
export function oldScriptsIn(folder: string): string[] {
  const scripts = scriptsIn(folder);
  const isSuite = (name: string): boolean =>
    !OF_ANOTHER_STEP.test(name) && !wordsOf(scripts[name]!).some((word) => FOR_WORKING.test(word));
  const names = ['test', ...Object.keys(scripts).filter((name) => name !== 'test' && isSuite(name))];
  return names.filter((name) => !OURS.test(scripts[name] ?? '') && scriptLeadsToTests({ folder, name, args: [] }));
}

/** The one to compare ours with. */
export function oldScriptIn(folder: string): string | undefined {
  return oldScriptsIn(folder)[0] ?? (foreignTestScriptIn(folder) === undefined ? undefined : 'test');
}

/** A script such as `run-s test:*` must not start running ours. */
export function freeScriptIn(folder: string, isPackage: boolean): string | undefined {
  const scripts = scriptsIn(folder);
  const words = Object.values(scripts)
    .flatMap(wordsOf)
    .map((word) => unquote(word).replace(/^(?:npm|pnpm|yarn):/, ''));
  const isCaught = words.some(
    (word) => /^test:.*\*|^\/\^?test.*\/$/.test(word) && scriptsMatching(word, ['test:annot']).length > 0,
  );
  // A new "test" in a package would join the old script at the top.
  return [...(isPackage ? [] : ['test']), isCaught ? 'annot' : 'test:annot'].find(
    (name) => scripts[name] === undefined || NPM_PLACEHOLDER.test(scripts[name]),
  );
}
