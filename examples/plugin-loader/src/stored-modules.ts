import { createLoader, type Loader } from 'annot-test/runner';

/** A loader of modules that are not on disk. The map could as well be filled from a database or an archive. */
export function createStoreLoader(store: ReadonlyMap<string, string>): Loader {
  return createLoader({ source: (id) => store.get(id), allow: (id) => store.has(id) });
}
