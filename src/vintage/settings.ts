export type Dialect = 'jest' | 'mocha';

/** The options of the run that concern `describe`, `it` and `jest`. */
export interface VintageSettings {
  readonly dialect?: Dialect;
  readonly clearMocks?: boolean;
  readonly resetMocks?: boolean;
  readonly restoreMocks?: boolean;
}
