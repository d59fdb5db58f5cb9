import type { OneOrMore, Rule } from './rules';
import type { Scope, Table } from './table';

export type { CoverageThresholds, ReporterChoice } from './rules';

type TypeOf<OfRule> = OfRule extends Rule<infer Value> ? Value : never;

export type KeyIn<Of extends Scope> = {
  [Key in keyof Table]: Table[Key]['scope'] extends Of ? Key : never;
}[keyof Table];

/** The options of some scopes, as users write them. */
export type Values<Of extends Scope> = {
  -readonly [Key in keyof Table as Table[Key]['scope'] extends Of ? Key : never]?: TypeOf<Table[Key]['rule']>;
};

type ValuesInRun = {
  -readonly [Key in keyof Table as Table[Key] extends { isOnlyTyped: true } ? never : Key]?: TypeOf<
    Table[Key] extends { ruleInRun: infer Narrower } ? Narrower : Table[Key]['rule']
  >;
};

/**
 * The lasting options. Each is named like its flag, and the flag wins.
 * Paths and globs are relative to the file that holds them.
 */
export interface Config extends Values<'run' | 'project'> {
  /** Folders, globs of folders, paths of configurations, or objects, which take the top's options as their defaults. */
  projects?: readonly (string | ProjectConfig)[];
}

/** One of `projects`. Its paths and globs are relative to its root. */
export interface ProjectConfig extends Values<'project'> {
  name: string;
  /** The default is the folder of the configuration. */
  root?: string;
}

/** The options of one run. Paths and globs are relative to `root`. Tests run in other processes, so code is named by path. */
export interface RunOptions extends ValuesInRun {
  projects?: Config['projects'];
}

/** What the command line or `run()` gave. */
export interface Flags extends Values<Scope> {
  /** The globs of `--exclude`, which add to those of the configuration. */
  alsoExclude?: OneOrMore<string>;
}
