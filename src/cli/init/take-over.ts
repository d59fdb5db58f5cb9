// Takes over one package: its test script, and the configurations that this leads to.
import { join } from 'node:path';
import { messageOf } from '../exit-codes';
import type { Changes } from './changes';
import { readManifest, scriptsIn, withScripts } from './manifest';
import { configuredRunner } from './runners';
import { Launch } from './script/launch';
import { foreignTestScriptIn, freeScriptIn, oldScriptsIn, ownScriptIn } from './script/names';
import { Rewriter } from './script/rewrite';
import { shown, Suites } from './suites';

/** The new script and its hooks, by the prefixes of their names. */
type Texts = Record<string, string>;

async function rewrite(script: string, rewriter: Rewriter, suites: Suites, changes: Changes): Promise<Texts> {
  const prefixes = ['pre', '', 'post'].filter((prefix) => Object.hasOwn(scriptsIn(rewriter.root), prefix + script));
  const texts = prefixes.map((prefix) => rewriter.rewrite(prefix + script));
  const isCompiled = rewriter.kept.some((text) => /\b(?:tsc|build|compile)\b/.test(text));
  for (const command of rewriter.commands) await suites.place(command, isCompiled);
  changes.list(rewriter.left, ` from the "${script}" script`);
  changes.say(...rewriter.remarks);
  return Object.fromEntries(
    prefixes.map((prefix, index) => [prefix, texts[index]!()] as const).filter(([, text]) => text !== ''),
  );
}

/** Another script, such as Nest's `test:e2e`, may have a suite or a gate of its own. */
async function adviseOn(script: string, root: string, suites: Suites, changes: Changes): Promise<void> {
  const title = `the "${script}" script${root === process.cwd() ? '' : ` of ${shown(root)}`}`;
  try {
    const texts = await rewrite(script, new Rewriter(root), suites, changes);
    if (texts['']) changes.say(`In place of ${title}, use: ${texts['']}`);
  } catch (error) {
    changes.say(`Could not carry over ${title}. ${messageOf(error)}`);
  }
}

async function carryOver(root: string, changes: Changes): Promise<{ texts: Texts; rewriter?: Rewriter }> {
  const [[first, ...others], suites, test] = [oldScriptsIn(root), new Suites(changes), foreignTestScriptIn(root)];
  if (test !== undefined && first !== 'test')
    changes.list([`${test}: init finds no start of Jest, Mocha or Vitest in it`], ' the "test" script');
  if (first === undefined) {
    const runner = configuredRunner(root);
    if (runner) await suites.place({ runner, script: 'test', folder: root, args: [], launch: new Launch([]) }, false);
    return { texts: { '': 'annot-test' } };
  }
  const rewriter = new Rewriter(root);
  const texts = await rewrite(first, rewriter, suites, changes);
  // Without a run of its own, the top of a workspace has no configuration that another script could add to.
  if (rewriter.commands.length > 0)
    for (const name of others.filter((one) => !rewriter.passed.has(one))) await adviseOn(name, root, suites, changes);
  return { texts: { '': 'annot-test', ...texts }, rewriter };
}

/** Gives what was made of the old script, if there was one. */
export async function takeOver(root: string, changes: Changes, hasConfig: boolean): Promise<Rewriter | undefined> {
  const hasScript = ownScriptIn(root) !== undefined;
  if (hasScript && hasConfig) return undefined;
  const { texts, rewriter } = await carryOver(root, changes);
  if (hasScript) return rewriter;

  const [name, path] = [freeScriptIn(root, root !== process.cwd()), join(root, 'package.json')];
  if (name !== 'test' && root === process.cwd())
    changes.say(`Kept the "test" script, which runs: ${scriptsIn(root).test}`);
  if (!name) return rewriter;
  const added = ['pre', '', 'post']
    .filter((prefix) => texts[prefix] && !scriptsIn(root)[prefix && prefix + name])
    .map((prefix) => [prefix + name, texts[prefix]!] as const);
  changes.manifests.set(path, withScripts(readManifest(root), Object.fromEntries(added)));
  for (const [script, text] of added)
    changes.say(`Added the "${script}" script to ${shown(path)}${text === 'annot-test' ? '' : `: ${text}`}`);
  return rewriter;
}
