import { join } from 'node:path';

// By path, so that an entry point is loaded only when it is imported, and the runner's only for those who use it.
function entry(name: string): () => unknown {
  let loaded: unknown;
  return () => (loaded ??= require(join(__dirname, `${name}.js`)));
}

/** The modules that every namespace gets from the running copy of annot-test, whatever is installed. */
export const providedModules: Readonly<Record<string, () => unknown>> = {
  'annot-test': entry('index'),
  'annot-test/annotations': entry('annotations'),
  // It has only types.
  'annot-test/globals': () => ({}),
  'annot-test/nest': entry('nest'),
  'annot-test/runner': entry('runner'),
  'annot-test/testdeck': entry('testdeck'),
  '@testdeck/mocha': entry('testdeck'),
  '@testdeck/jest': entry('testdeck'),
  'mocha-typescript': entry('testdeck'),
};
