interface Libraries {
  'jest-each': typeof import('jest-each');
  'jest-mock': typeof import('jest-mock');
}

export function loadJestLibrary<Name extends keyof Libraries>(name: Name): Libraries[Name] {
  // They load their helpers on first use, which would count as the test's doing. `expect` loads the same ones at once.
  require('expect');
  return require(name) as Libraries[Name];
}
