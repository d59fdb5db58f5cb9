// Filled in by scripts/build.mjs.
declare const PACKAGE_VERSION: string;
declare const LOADER_BUILD_ID: string;
