/** Where the types that a file depends on come from. */
export interface TypeSources {
  /** Where an import leads at run time. */
  resolveImport(specifier: string, importer: string): string | undefined;
  /** The TypeScript file that has the types of what an import names. */
  findTypes(specifier: string, importer: string): string | undefined;
  /** The declaration files that add global names, each with its text. */
  ambientFiles(): ReadonlyMap<string, string>;
}
