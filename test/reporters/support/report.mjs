// Feeds made-up events to the built-in reporters, so that any situation can be had without arranging a run.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { compileFunction } from 'node:vm';
import { buildSync } from 'esbuild';
import { repository } from '../../support/project.mjs';

const { outputFiles } = buildSync({
  stdin: {
    contents: "export * from './built-in'; export * from './shared/text';",
    resolveDir: join(repository, 'reporters'),
  },
  bundle: true,
  platform: 'node',
  packages: 'external',
  write: false,
});

/** A fresh copy of the reporters, and the names of the modules that it has required so far. */
export function loadReporters() {
  const require = createRequire(import.meta.url);
  const required = [];
  const module = {};
  compileFunction(outputFiles[0].text, ['module', 'require'])(module, (name) => {
    required.push(name);
    return require(name);
  });
  return { ...module.exports, required };
}

export const { builtInReporters, plainText } = loadReporters();

/** `reporter` is a built-in name or a factory. */
export function startReporter(reporter, context = {}) {
  const writes = [];
  const instance = (builtInReporters[reporter] ?? reporter)({
    write: (text) => writes.push(text),
    root: join(repository, 'no-such-folder'),
    color: false,
    rerunCommand: ['npx', 'annot-test'],
    ...context,
  });
  return { writes, send: (...events) => events.forEach((event) => instance.onEvent(event)) };
}

export function report(reporter, events, context) {
  const { writes, send } = startReporter(reporter, context);
  for (const event of events) send(event);
  return writes.join('');
}
