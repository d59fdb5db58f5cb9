import { join } from 'node:path';
import { readManifest } from '../resolve/manifests';

let toolchain: string | undefined;

/** Looking where Node would is several times quicker than asking it. That fails only under Plug'n'Play. */
function versionOf(name: string): unknown {
  for (const folder of process.versions.pnp ? [] : (require.resolve.paths(name) ?? [])) {
    const manifest = readManifest(join(folder, name));
    if (manifest) return manifest.version;
  }
  return (require(`${name}/package.json`) as { version: string }).version;
}

/** Changes with anything that could change the output for the same source and settings. */
export function toolchainKey(): string {
  return (toolchain ??= [
    LOADER_BUILD_ID,
    process.versions.node,
    ...['esbuild', 'oxc-parser', 'oxc-transform', 'typescript'].map(versionOf),
  ].join());
}
