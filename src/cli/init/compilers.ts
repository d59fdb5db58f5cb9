/** Packages that compile or map TypeScript, which the runner does itself. */
export const COMPILERS =
  /(?:^|node_modules\/)(?:ts-node|tsx|ts-jest|ts-mocha|babel-(?:jest|register|core)|@babel\/register|@swc(?:-node)?\/(?:jest|register)|esbuild-(?:jest|register|runner)|jest-esbuild|sucrase|@sucrase\/jest-plugin|esm|tsconfig-paths|source-map-support)(?:\/|$)/;
