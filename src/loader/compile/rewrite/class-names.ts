// esbuild writes `const _Cart = class _Cart {}`, and then sets `name`. A debugger goes by the name in the code.
import type { Class, Node, Program } from 'oxc-parser';
import type { Edits } from '../edits';
import { findMentions } from '../mentions';
import { forEachChild } from '../syntax';
import { variablesIn } from './scopes';

const RENAMED_CLASS = 'class _';

const stemOf = (name: string): string => name.replace(/^_+|\d+$/g, '');

/** Gives each such class the name that it has in `source`, unless its body uses that name for something else. */
export function restoreClassNames(program: Program, code: string, source: string, edits: Edits): void {
  if (!code.includes(RENAMED_CLASS)) return;
  const writtenWords = new Set(source.match(/[\p{ID_Continue}$]+/gu));
  const mayHoldOne = findMentions(code, [RENAMED_CLASS]);

  const restore = (node: Class): void => {
    const given = node.id?.name;
    if (!given?.startsWith('_') || writtenWords.has(given)) return;
    // Of two classes with one name, the second is numbered.
    const written = [given.slice(1), given.slice(1, -1)].find(
      (name) => writtenWords.has(name) && stemOf(name) === stemOf(given),
    );
    const mentions = variablesIn(node);
    const isRival = (name: string): boolean =>
      name === written ||
      name === 'eval' ||
      (name !== given && [name.slice(1), name.slice(1, -1)].includes(written!) && name[0] === '_');
    if (written === undefined || mentions.some(({ name }) => isRival(name))) return;
    const renamed = new Set([node.id!, ...mentions.filter(({ name }) => name === given)]);
    for (const { start, end } of renamed) edits.replace(start, end, written);
  };
  const visit = (node: Node): void => {
    if (!mayHoldOne(node)) return;
    if (node.type === 'ClassExpression') restore(node);
    forEachChild(node, visit);
  };
  forEachChild(program, visit);
}
