let toolchain: string | undefined;

/** Changes with anything that could change the output for the same source and settings. */
export function toolchainKey(): string {
  const versionOf = (name: string): string => (require(`${name}/package.json`) as { version: string }).version;
  return (toolchain ??= [
    LOADER_BUILD_ID,
    process.versions.node,
    ...['esbuild', 'oxc-transform', 'typescript'].map(versionOf),
  ].join());
}
