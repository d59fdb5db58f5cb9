// Filled in by scripts/build.mjs.
declare const PACKAGE_VERSION: string;
declare const LOADER_BUILD_ID: string;
/** The same for the code that converts coverage counts, which uses the loader. */
declare const COVERAGE_BUILD_ID: string;
