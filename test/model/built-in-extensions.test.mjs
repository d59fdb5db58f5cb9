import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { allPass, assertCalls, assertMatches, BOTH_DIALECTS, gatherScenarios } from './support/scenarios.mjs';

const scenario = gatherScenarios({ inDialects: BOTH_DIALECTS, env: { STAGE: 'outside' } });

scenario(
  '@TempDir gives each test a folder before @BeforeEach, the class one, and removes them all',
  `import * as fs from 'node:fs';
  abstract class Base { @TempDir static shared: string; @TempDir own!: string; }
  class FolderTest extends Base {
    @BeforeAll static open() { log(Base.shared); }
    @BeforeEach write() { log(this.own); fs.writeFileSync(this.own + '/file', '', { flag: 'wx' }); }
    @Test first() { fs.writeFileSync(FolderTest.shared + '/file', ''); }
    @Test second() { assert.deepEqual(fs.readdirSync(FolderTest.shared), ['file']); }
  }
  @Nested(FolderTest) class Inner { @Test third() {} }`,
  (run) => {
    allPass(3)(run);
    assert.equal(new Set(run.log).size, 4);
    assert.deepEqual(run.log.filter(existsSync), []);
  },
);

scenario(
  '@TempDir is removed after a test moved into it and locked it, but not what a link leads to',
  `import * as fs from 'node:fs';
  const start = process.cwd();
  class LockingTest {
    @TempDir folder!: string;
    @Test locks() {
      log(this.folder);
      process.chdir(this.folder);
      fs.mkdirSync('locked/deep', { recursive: true });
      fs.symlinkSync(__dirname, 'locked/link', 'junction');
      fs.chmodSync('locked', 0o400);
    }
    @Test isBack() { assert.equal(process.cwd(), start); assert.ok(fs.existsSync(__filename)); }
  }`,
  (run) => {
    allPass(2)(run);
    assert.equal(existsSync(run.log[0]), false);
  },
);

const RESOURCE = `const resource = (name, method: PropertyKey = 'close') => ({ [method]: async () => log(name) });`;

scenario(
  '@AutoClose closes after the hooks, last field first, inner instance first, static fields at the end',
  `${RESOURCE}
  class OuterTest {
    @AutoClose static shared = resource('static');
    @AutoClose first = resource('first', Symbol.asyncDispose);
    @AutoClose('stop') second;
    @AutoClose unset;
    @BeforeEach open() { this.second = resource('second', 'stop'); }
    @AfterEach afterEach() { log('afterEach'); }
    @AfterAll static afterAll() { log('afterAll'); }
  }
  @Nested(OuterTest) class Inner { @AutoClose inner = resource('inner', 'dispose'); @Test uses() {} }`,
  (run) => assertCalls(run, 'afterEach, inner, second, first, afterAll, static'),
);

scenario(
  '@AutoClose closes a per-class instance once, while its @TempDir is still there',
  `import { existsSync } from 'node:fs';
  @TestInstance('per-class') class SharedTest {
    @AutoClose database = { close: () => log('closed ' + existsSync(SharedTest.folder)) };
    @TempDir static folder: string;
    @Test a() { log('a'); }
    @Test b() { log('b'); }
  }`,
  (run) => assertCalls(run, 'a, b, closed true'),
);

scenario(
  '@AutoClose reports each field that fails, and closes the rest even when set-up failed',
  `${RESOURCE}
  class BrokenTest {
    @AutoClose fine = resource('fine');
    @AutoClose throwing = { close: () => fail('stuck') };
    @AutoClose plain = {};
    @Test @ExtendWith({ prepareInstance: () => fail('set-up') }) uses() {}
  }`,
  (run) => {
    assertMatches(run.errors, [/^set-up$/, /cannot close plain, which has no close\(\) method/, /^stuck$/]);
    assertCalls(run, 'fine');
  },
);

scenario(
  'the nearest @Env wins, reaches field initialisers and hooks, and is undone even after a failure',
  `const stage = () => log(process.env.STAGE ?? 'unset');
  @Env({ STAGE: 'base', REGION: 'eu' }) abstract class Base {}
  @Env({ STAGE: 'class' }) class OuterTest extends Base {
    early = stage();
    @BeforeAll static open() { log(process.env.STAGE + ' ' + process.env.REGION); }
    @Test @Env({ STAGE: undefined }) unsets() { fail('no'); }
    @Test changes() { process.env.STAGE = 'changed'; }
    @AfterAll static close() { stage(); }
  }
  @Nested(OuterTest) @Env({ STAGE: 'inner' }) class Inner { @Test nested() {} }
  @Env({ STAGE: 'shared' }) @TestInstance('per-class') class SharedTest { early = stage(); @Test runs() {} }
  class LaterTest { @Test after() { stage(); log(String(process.env.REGION)); } }`,
  (run) => assertCalls(run, 'class eu, unset, class, inner, class, shared, outside, undefined'),
);

scenario(
  '@FakeTimers gives each test a new clock, the nearest options win, and real time comes back',
  `const realTimeout = setTimeout;
  @FakeTimers({ now: '2025-01-01T00:00:00Z' }) class ClockTest {
    @FakeTimers clock;
    made = new Date().toISOString();
    @RepeatedTest(2) async ticks() {
      assert.equal(this.made, '2025-01-01T00:00:00.000Z');
      const waiting = new Promise((resolve) => setTimeout(resolve, 3_600_000));
      await this.clock.tickAsync('01:00:00');
      await waiting;
      assert.equal(new Date().getUTCHours(), 1);
    }
    @Test @FakeTimers({ now: 5, toFake: ['Date'] }) nearer() {
      assert.deepEqual([Date.now(), this.clock.now, setTimeout], [5, 5, realTimeout]);
    }
    @Test async microtasksRun() { await new Promise(process.nextTick); await new Promise(queueMicrotask); }
  }
  class LaterTest { @Test isReal() { assert.equal(setTimeout, realTimeout); assert.ok(Date.now() > 5); } }`,
  allPass(5),
);

scenario(
  'a timeout still ends a test that waits for a fake timer',
  `class StuckTest { @Test @FakeTimers @Timeout(20) waits() { return new Promise((resolve) => setTimeout(resolve, 1)); } }`,
  ({ errors }) => assertMatches(errors, [/timed out after 20 ms/]),
);
