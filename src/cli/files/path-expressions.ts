// Regular expressions among globs. JSON has no such type, and `/…/` would also be an absolute glob, so they are spelled
// `regex:…`, or `iregex:…` to ignore case.

const PREFIX = /^i?regex:/;

export const isExpression = (pattern: string): boolean => PREFIX.test(pattern);

export function spellPattern(pattern: string | RegExp): string {
  return typeof pattern === 'string' ? pattern : `${pattern.ignoreCase ? 'i' : ''}regex:${pattern.source}`;
}

/** It gets a relative path. With a slash in front, `/drafts/` also finds such a folder at the top. */
export function expressionMatcher(pattern: string): (file: string) => boolean {
  const source = pattern.replace(PREFIX, '');
  const expression = new RegExp(source, (pattern.startsWith('i') ? 'i' : '') + (/\\[pPu]\{/.test(source) ? 'u' : ''));
  const start = /^\^(?!(?:\(\?=)?\\?\/)/.test(source) ? '' : '/';
  return (file) => expression.test(start + file);
}

/** Throws for an expression that is not well formed. */
export function checkPattern(pattern: string): void {
  const positive = pattern.replace(/^!/, '');
  if (isExpression(positive)) expressionMatcher(positive);
}

/** The folder that every match is in, as far as the start of the expression tells. */
export function fixedFolderOf(pattern: string): string {
  let outside = pattern.replace(/\\.|\[(?:\\.|[^\]\\])*\]/g, '');
  while (/\([^()]*\)/.test(outside)) outside = outside.replace(/\([^()]*\)/g, '');
  if (outside.includes('|')) return '.';
  return (
    /^regex:\^(?:\(\?=(?=[^|)]*\)))?(?:\\?\/)?((?:(?:[\w@-]|\\[.-])+\\?\/(?![?*{]))+)/
      .exec(pattern)?.[1]!
      .replaceAll('\\', '') ?? '.'
  );
}
