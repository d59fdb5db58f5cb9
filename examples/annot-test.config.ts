import { defineConfig } from 'annot-test/runner';

export default defineConfig({
  include: '*/test/**/*.test.ts',
  coverageInclude: '*/src/**',
  // Some examples start a compiler, a database or a server, which takes seconds on a busy machine.
  timeout: 60_000,
});
