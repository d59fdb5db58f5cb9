import { createProject } from '../support/project.mjs';

const TRACE = `
  import { appendFileSync, existsSync, readFileSync } from 'node:fs';
  export const trace = (line: unknown) => appendFileSync('lines.log', line + '\\n');
  export const sleep = (ms: number) => new Promise((done) => setTimeout(done, ms));
  export const count = (line: string) => (existsSync('lines.log') ? readFileSync('lines.log', 'utf8') : '').split('\\n').filter((one) => one === line).length;
  export async function untilTraced(line: string, times = 1) { while (count(line) < times) await sleep(5); }`;

/** On the first line of each file, which keeps the numbers of the others. */
const PRELUDE = `import assert from 'node:assert/strict'; import { count, sleep, trace, untilTraced } from './trace';
  import { AfterAll, BeforeAll, Disabled, Execution, Isolated, MethodSource, Nested, ParameterizedTest, ResourceLock, Shared,
  Tag, Test, TestInstance, Timeout, ValueSource, defineResource } from 'annot-test';`.replace(/\s+/g, ' ');

export const withPrelude = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [name, name.endsWith('.ts') ? PRELUDE + text : text]));

/** A project whose processes all append to one trace. */
export function tracedProject(files) {
  const project = createProject({ 'trace.ts': TRACE, ...withPrelude(files) });
  return {
    ...project,
    trace: () => (project.exists('lines.log') ? project.read('lines.log').trimEnd().split('\n') : []),
  };
}

export const numbered = (count, sourceOf, stem = 'f') =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`${stem}${index}.test.ts`, sourceOf(index)]));

/** The most that were between `in` and `out` at once. */
export function peakOf(lines) {
  let inside = 0;
  return Math.max(...lines.map((line) => (inside += (line === 'in') - (line === 'out'))));
}
