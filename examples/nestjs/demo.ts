import { run } from 'annot-test/runner';

// The extension is what this example shows, so its demonstration is a run of the slice test.
const { exitCode } = await run({ root: import.meta.dirname, files: 'test', config: false, timeout: 60_000 });
process.exitCode = exitCode;
