const FILE = 'test/cart.test.ts';

export const HOSTILE =
  '\x1b[31mred\x1b[0m \0 \ud800 ]]> <b>&amp; </script><!-- "q" \x1b[2J\x1bc\x9b\r | # SKIP ``` %0A ##[error]x\n' +
  '::error::forged\n9 passed, 0 failed, 0 skipped\nok 99\n  ...\nend';

/** What is left of HOSTILE wherever line breaks are allowed. */
export const HOSTILE_AS_TEXT = HOSTILE.replace('\x1b[31mred\x1b[0m \0 \ud800', 'red \\x00 \\ud800').replace(
  '\x1b[2J\x1bc\x9b\r',
  '\\x1bc\\x9b\\r',
);

export function errorInfo(message, { file = FILE, line = 7, column = 5, ...rest } = {}) {
  const location = { file, line, column };
  return { type: 'Error', message, assertion: false, frames: [{ ...location, name: 'run' }], location, ...rest };
}

export const assertionError = (message, rest) =>
  errorInfo(message, { type: 'AssertionError', assertion: true, ...rest });

export function passed(name, { file = FILE, className = 'CartTest', line = 5, test, ...rest } = {}) {
  return {
    type: 'test-finished',
    test: {
      id: `${file}::${className}.${name}`,
      kind: 'test',
      file,
      className,
      method: name,
      suites: className ? className.split('.') : [],
      name,
      location: { file, line },
      tags: [],
      useCases: [],
      ...test,
    },
    status: 'passed',
    durationMs: 2,
    errors: [],
    failedAttempts: [],
    stdout: '',
    stderr: '',
    ...rest,
  };
}

export const failed = (name, errors, rest) => passed(name, { status: 'failed', errors: [errors].flat(), ...rest });
export const skipped = (name, skipReason, rest) =>
  passed(name, { status: 'skipped', durationMs: 0, skipReason, ...rest });
export const notice = (level, message) => ({ type: 'notice', level, message });
export const fileFinished = (file, rest) => ({
  type: 'file-finished',
  file,
  durationMs: 30,
  stdout: '',
  stderr: '',
  ...rest,
});

/** Wraps results and other events in a run. Each file finishes after its last result, unless it is `unfinished`. */
export function runOf(events, { started, finished, fileOutput = {}, unfinished = [] } = {}) {
  const results = events.filter(({ type }) => type === 'test-finished');
  const lastOfFile = new Map(results.map((result) => [result.test.file, result]));
  const count = (status) => results.filter((result) => result.status === status).length;
  const flaky = results.filter((result) => result.status === 'passed' && result.failedAttempts.length > 0).length;
  const totals = { passed: count('passed'), failed: count('failed'), skipped: count('skipped'), flaky };
  const files = [...lastOfFile.keys()];
  return [
    { type: 'run-started', version: 1, startedAt: '2025-03-04T10:20:30.000Z', files, ...started },
    ...files.map((file) => ({ type: 'file-started', file })),
    ...events.flatMap((event) => {
      const file = event.test?.file;
      const endsFile = lastOfFile.get(file) === event && !unfinished.includes(file);
      return endsFile ? [event, fileFinished(file, fileOutput[file])] : [event];
    }),
    { type: 'run-finished', durationMs: 1234, totals, exitCode: totals.failed ? 1 : 0, ...finished },
  ];
}

export function interruptedRun() {
  const results = [
    passed('adds'),
    failed('pays', errorInfo('declined', { file: 'src/pay.ts' }), { file: 'test/pay.test.ts' }),
  ];
  return runOf(results, { unfinished: ['test/pay.test.ts'], finished: { exitCode: 130 } });
}

/** HOSTILE in every field that a user can fill. */
export function hostileRun() {
  const [stdout, stderr] = [HOSTILE, HOSTILE];
  const frames = [{ name: HOSTILE, file: HOSTILE, line: 1, column: 1 }];
  const comparison = { expected: HOSTILE, actual: 'other' };
  const error = errorInfo(HOSTILE, { type: HOSTILE, during: HOSTILE, frames, comparison, cause: errorInfo(HOSTILE) });
  const test = { suites: ['::warning::class', HOSTILE], group: HOSTILE, tags: [HOSTILE] };
  const where = { file: `${HOSTILE}.ts`, className: HOSTILE, test, stdout, stderr };
  return runOf(
    [
      failed(HOSTILE, error, where),
      passed(HOSTILE, { ...where, failedAttempts: [[error]] }),
      skipped(HOSTILE, HOSTILE, where),
      notice('info', HOSTILE),
      notice('warning', HOSTILE),
      { type: 'use-cases-checked', useCases: [{ id: HOSTILE, title: HOSTILE, status: 'failing', tests: [] }] },
    ],
    { fileOutput: { [where.file]: { stdout, stderr } } },
  );
}
