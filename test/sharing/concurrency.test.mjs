import assert from 'node:assert/strict';
import { allPass, assertCalls, assertMatches, BOTH_DIALECTS, gatherScenarios } from '../model/support/scenarios.mjs';
import { peakOf } from './support.mjs';

const scenario = gatherScenarios({ args: ['--max-concurrency', '4', '--timeout', '60000'] });
const inBoth = gatherScenarios({ inDialects: BOTH_DIALECTS });

const TOP = `import { Execution, ResourceLock, MockModule, doReturn, spyOn, verify } from 'annot-test';
  import { setTimeout as sleep } from 'node:timers/promises';
  const busy = async () => { log('in'); await sleep(5); log('out'); };`.replaceAll('\n', '');

const passWithPeak = (count, peak) => (view) => {
  allPass(count)(view);
  assert.equal(peakOf(view.log), peak);
};

inBoth(
  'each concurrent test has its own mocks, output and name',
  `${TOP} import { writeSync } from 'node:fs';
  @Execution('concurrent') class A {
    @Mock port!: { read(): number };
    @AfterAll static end() { log('end'); }
    @ParameterizedTest @ValueSource(1, 2, 3) async row(n: number) {
      when(this.port.read()).thenReturn(n);
      console.log('before', n);
      await busy();
      writeSync(1, 'after ' + n + '\\n');
      await new Promise((done) => setImmediate(() => done(console.error('callback', n))));
      assert.deepEqual([this.port.read(), currentTest().name], [n, '[' + n + '] ' + n]);
    }
  }`,
  (view) => {
    passWithPeak(3, 3)(view);
    assert.equal(view.log.at(-1), 'end');
    assert.deepEqual(
      view.results.map(({ test, stdout, stderr }) => `${test.name}: ${stdout}${stderr}`).sort(),
      [1, 2, 3].map((n) => `[${n}] ${n}: before ${n}\nafter ${n}\ncallback ${n}\n`),
    );
  },
);

for (const [title, annotations, peak] of [
  ['the configured limit holds', `@Execution('concurrent')`, 4],
  ["a class's own limit wins", `@Execution('concurrent', { limit: 6 })`, 6],
  ["a class's read lock lets its tests overlap", `@Execution('concurrent') @ResourceLock('db', 'read')`, 4],
  ["a class's write lock makes them take turns", `@Execution('concurrent') @ResourceLock('db')`, 1],
  ['so does @Env', `@Execution('concurrent') @Env({ A: '1' })`, 1],
]) {
  scenario(title, `${TOP} ${annotations} class A { @RepeatedTest(8) a() { return busy(); } }`, passWithPeak(8, peak));
}

scenario(
  'dynamic tests overlap, within the hooks of their factory',
  `${TOP} class A { @AfterEach end() { log('end'); }
    @TestFactory @Execution('concurrent') made() { return [1, 2, 3].map((n) => dynamicTest('t' + n, busy)); } }`,
  (view) => assertCalls(view, 'in, in, in, out, out, out, end'),
);

scenario(
  'stray errors, timeouts and unused stubs go to the test that caused them',
  `${TOP} let finish: () => void; const finished = new Promise<void>((done) => (finish = done));
  @Execution('concurrent', { limit: 9 }) class A {
    @Mock port!: { read(): number };
    @Test async throws() { setTimeout(() => fail('from a timer'), 1); await never(); }
    @Test rejects() { void Promise.reject(new Error('unawaited')); }
    @Test late() { setTimeout(() => { setTimeout(finish, 5); fail('too late'); }, 50); }
    @Test @Timeout(20) hangs() { return never(); }
    @Test async stubs() { when(this.port.read()).thenReturn(1); await sleep(1); }
    @Test bystander() { return finished; }
  }`,
  ({ outcomes }) => {
    assert.equal(outcomes.bystander, 'passed');
    assert.match(outcomes.throws, /^failed: from a timer/);
    assert.match(outcomes.rejects, /^failed: unawaited/);
    assert.match(outcomes['an error after late ended'] ?? outcomes.late, /^failed: too late/);
    assert.match(outcomes.hangs, /timed out after 20 ms/);
    assert.match(outcomes.stubs, /never used/);
  },
);

scenario(
  'tests that change the process take turns, and run once',
  {
    'ids.ts': 'export const next = () => 1;',
    'a.test.ts': `${TOP} import { next } from './ids'; const dice = { roll: () => 1 };
    @Execution('concurrent') class A {
      @Test a() { return busy(); }
      @Test @Env({ A: '1' }) env() { return busy(); }
      @Test b() { return busy(); }
      @Test @FakeTimers({ toFake: ['Date'] }) clock() { return busy(); }
      @Test c() { return busy(); }
      @Test async spies() { await busy(); this.watch(); }
      watch() { spyOn(dice); }
      @Test d() { return busy(); }
      @Test @Execution('same-thread') asked() { return busy(); }
    }
    @Execution('concurrent') class B { @MockModule('./ids') ids: any; @RepeatedTest(2) a() { next(); return busy(); } }
    @Execution('concurrent') class C { @Mock static port: object; @RepeatedTest(2) a() { return busy(); } }
    @Execution('concurrent') @TestInstance('per-class') class D { @Mock port!: object; @RepeatedTest(2) a() { return busy(); } }`,
  },
  (view) => {
    passWithPeak(14, 1)(view);
    assert.equal(view.log.length, 28);
  },
);

scenario(
  'a spy that a helper makes is seen by no other test',
  `${TOP} const dice = { roll: () => 1 }; const load = (n: number) => doReturn(n).when(spyOn(dice)).roll();
  @Execution('concurrent') class A {
    @Test async plain() { await sleep(20); assert.equal(dice.roll(), 1); }
    @ParameterizedTest @ValueSource(5, 6) @ResourceLock('dice', 'read') async loaded(n: number) {
      await sleep(1); load(n); await sleep(30);
      assert.deepEqual([dice.roll(), currentTest().attempt], [n, 1]);
    }
  }`,
  allPass(3),
);

scenario(
  'a test that never yields fails alone, and the others are run again',
  `${TOP} import { existsSync } from 'node:fs'; const isSecond = existsSync(__dirname + '/log');
  @Execution('concurrent', { limit: 3 }) class A {
    @Test async before() { if (!isSecond) await never(); }
    @Test @Timeout(300) async spins() { log('spins'); await null; console.log('last words'); for (;;); }
    @Test async after() { if (!isSecond) await never(); }
    @Test unstarted() {}
  }`,
  ({ outcomes: { spins, ...others }, results }) => {
    assert.match(spins, /timed out after 300 ms. It never yielded/);
    assert.deepEqual(others, { before: 'passed', after: 'passed', unstarted: 'passed' });
    assert.deepEqual(
      results.map(({ stdout }) => stdout),
      ['last words\n', '', '', ''],
    );
  },
);

scenario(
  'a crash fails the tests that were running, and the rest run',
  `${TOP} @Execution('concurrent', { limit: 2 }) class A {
    @Test a() { return never(); }
    @Test b() { process.kill(process.pid, 'SIGKILL'); }
    @Test c() {}
  }`,
  ({ statuses }) => assert.deepEqual(statuses, ['failed', 'failed', 'passed']),
);

scenario(
  'bad arguments are refused',
  `${TOP} class A {
    @Test @Execution('parallel' as any) a() {}
    @Test @Execution('concurrent', { limit: 0 }) b() {}
    @Test @ResourceLock('db', 'shared' as any) c() {}
  }`,
  ({ errors }) => assertMatches(errors, [/needs one of 'concurrent'/, /whole number from 1/, /'read' or 'read-write'/]),
);
