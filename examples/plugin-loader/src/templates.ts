import type { Transform } from 'annot-test/runner';

/** Turns a `.txt` file into a module whose default export fills in its `{name}`. */
export const compileTemplates: Transform = (source, path) => {
  if (!path.endsWith('.txt')) return undefined;
  return `export default (name: string): string => ${JSON.stringify(source.trim())}.split('{name}').join(name);`;
};
