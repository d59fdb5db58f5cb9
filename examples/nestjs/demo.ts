import { run } from 'annot-test/runner';

// The tests are what this example shows, so its demonstration is a run of them.
const { exitCode } = await run({ root: import.meta.dirname, files: 'test', config: false, timeout: 60_000 });
process.exitCode = exitCode;
