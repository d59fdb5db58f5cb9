import { lastIndexAtMost } from '../../system/lines';

/** Searching a text for more words than this takes longer than visiting all of its tree. */
const MAX_WORDS = 100;

/**
 * Tells whether a node's text may hold one of some words, so that a walk can pass over the nodes that do not.
 * A word also counts where it is part of another, or stands in a string.
 */
export function findMentions(
  text: string,
  words: readonly string[],
): (node: { start: number; end: number }) => boolean {
  if (words.length > MAX_WORDS) return () => true;
  const found: number[] = [];
  // An escape can spell any name.
  for (const word of [...words, '\\u']) {
    for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + word.length)) found.push(at);
  }
  const offsets = Int32Array.from(found).sort();
  const offsetAt = (index: number): number => offsets[index]!;
  return ({ start, end }) => offsets[lastIndexAtMost(offsets.length, offsetAt, end - 1)]! >= start;
}
