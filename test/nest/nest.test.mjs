import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { allPass, assertCalls, assertMatches, BOTH_DIALECTS, gatherScenarios } from '../model/support/scenarios.mjs';
import { runProject, tsconfig } from '../support/project.mjs';

const APP = `
  import { Controller, Get, Inject, Injectable, Module, Scope, UseGuards } from '@nestjs/common';
  export const CLOCK = Symbol('clock');
  export interface Clock { now(): number }
  export const events: string[] = [];
  @Injectable() export class Users { count(): number { throw new Error('no database'); } onModuleInit() {} }
  @Injectable() export class Door { canActivate(): boolean { return false; } }
  @Injectable({ scope: Scope.REQUEST }) export class Visit { constructor(readonly users: Users) {} }
  @Injectable() export class Life {
    readonly profile = process.env.PROFILE;
    readonly startedAt: number;
    constructor(@Inject(CLOCK) clock: Clock) { this.startedAt = clock.now(); }
    onModuleInit() { events.push('start'); }
    onModuleDestroy() { events.push('stop'); }
  }
  @Controller() export class Api {
    constructor(readonly users: Users, @Inject(CLOCK) readonly clock: Clock) {}
    @Get('count') count() { return { n: this.users.count() }; }
    @Get('secret') @UseGuards(Door) secret() { return {}; }
  }
  @Module({ controllers: [Api], providers: [Users, Life, Visit, { provide: CLOCK, useValue: { now: () => 1 } }] })
  export class AppModule {}
  export class Stranger {}`;

const IMPORTS = `
  import { Execution, verify, verifyNoInteractions } from 'annot-test';
  import { Autowired, MockProvider, NestTest } from 'annot-test/nest';
  import type { INestApplication } from '@nestjs/common';
  import type { TestingModule } from '@nestjs/testing';
  import { Api, AppModule, CLOCK, Door, events, Life, Stranger, Visit, type Clock } from '../../app';
  import type { Users } from '../../app';
  const get = async (app: INestApplication, path: string) => fetch(await app.getUrl() + path);`.replace(/\s+/g, ' ');

// Nest itself needs the legacy dialect, but the tests of it may be in either.
const gather = gatherScenarios({
  inDialects: BOTH_DIALECTS,
  files: {
    'app/index.ts': APP,
    'app/tsconfig.json': tsconfig({ target: 'es2022', experimentalDecorators: true, emitDecoratorMetadata: true }),
  },
  packages: ['@nestjs'],
  args: ['--timeout', '60000'],
});
const scenario = (title, source, check) => gather(title, IMPORTS + source, check);

describe('annot-test/nest', () => {
  scenario(
    'fields are filled, providers are mocked, and hooks change the application',
    `
    @NestTest({ imports: [AppModule] })
    class WholeTest {
      @Autowired app!: INestApplication;
      @Autowired module!: TestingModule;
      @Autowired api!: Api;
      @Autowired life!: Life;
      @Autowired visit!: Visit;
      @Autowired(CLOCK) clock!: Clock;
      @MockProvider users!: Users;
      @MockProvider door!: Door;
      @RepeatedTest(2) async servesAFreshMock() {
        verifyNoInteractions(this.users);
        when(this.users.count()).thenReturn(3);
        assert.deepEqual(await (await get(this.app, '/count')).json(), { n: 3 });
      }
      @Test @Env({ PROFILE: 'own' }) fills() {
        assert.equal(this.module.get(Api), this.api);
        assert.equal(this.visit.users, this.users);
        assert.deepEqual([this.clock.now(), this.life.profile], [1, 'own']);
      }
      @Test async mocksAGuard() {
        when(this.door.canActivate(expect.anything())).thenReturn(true);
        assert.equal((await get(this.app, '/secret')).status, 200);
      }
    }
    @NestTest({
      imports: [AppModule],
      override: (_, test: HooksTest) => when(test.clock.now()).thenReturn(42),
      configure: (app) => app.setGlobalPrefix('v1'),
    })
    class HooksTest {
      @Autowired app!: INestApplication;
      @Autowired life!: Life;
      @MockProvider(CLOCK) clock!: Clock;
      @Test async applies() {
        assert.equal(this.life.startedAt, 42);
        assert.equal((await get(this.app, '/v1/secret')).status, 403);
      }
    }
    @NestTest({ controllers: [Api], autoMock: true, listen: false })
    class SliceTest {
      @Autowired app!: INestApplication;
      @Autowired api!: Api;
      @Autowired(CLOCK) clock!: Clock;
      @MockProvider({ answers: 'empty' }) users!: Users;
      @Test mocksEveryDependency() {
        assert.deepEqual(this.api.count(), { n: 0 });
        this.api.clock.now();
        verify(this.clock).now();
        assert.equal(this.app.getHttpServer().listening, false);
      }
    }
    abstract class Overlapping {
      @Autowired app!: INestApplication;
      @MockProvider users!: Users;
      @ParameterizedTest @ValueSource(1, 2, 3) async keepsItsOwnStub(n: number) {
        when(this.users.count()).thenReturn(n);
        assert.deepEqual(await (await get(this.app, '/count')).json(), { n });
        verify(this.users).count();
      }
    }
    @NestTest({ imports: [AppModule] }) @Execution('concurrent') class OwnAppsTest extends Overlapping {}
    @NestTest({ imports: [AppModule] }) @Execution('concurrent')
    class OneAppTest extends Overlapping { @Autowired static api: Api; }`,
    allPass(12),
  );

  scenario(
    'an application lives for a test, or for a class that asks for that',
    `
    @NestTest({ imports: [AppModule] })
    class EachTest {
      @Test a() { events.push('a'); fail('planned'); }
      @Test b() { events.push('b'); }
    }
    @NestTest({ imports: [AppModule] }) @TestInstance('per-class')
    class OnceTest {
      @Autowired api!: Api;
      @MockProvider users!: Users;
      @BeforeAll stub() { when(this.users.count()).thenReturn(1); }
      @Test c() { when(this.users.count()).thenReturn(2); events.push('c' + this.api.count().n); }
      @Test d() { verifyNoInteractions(this.users); events.push('d' + this.api.count().n); }
      @AfterAll end() { events.push('end' + this.api.count().n); }
    }
    @Nested(OnceTest) class SameTest {
      @Autowired api!: Api;
      @Test e() { events.push('e' + this.api.count().n); }
    }
    @Nested(OnceTest) class OtherTest {
      constructor(private outer: OnceTest) {}
      @MockProvider(CLOCK) clock!: Clock;
      @Test f() { events.push('f' + (this.outer.api.clock === this.clock)); }
    }
    class LastTest { @Test report() { events.forEach(log); } }`,
    (run) => {
      assert.deepEqual(run.errors, ['planned']);
      assertCalls(run, 'start, a, stop, start, b, stop, start, c2, d1, e1, start, ftrue, stop, end1, stop');
    },
  );

  scenario(
    'a mistake is explained at its field',
    `
    @NestTest({ imports: [AppModule] }) class ATest { @MockProvider x!: Stranger; @Test a() {} }
    @NestTest({ controllers: [Api], autoMock: true }) class BTest { @MockProvider x!: Stranger; @Test a() {} }
    @NestTest({ imports: [AppModule] }) class CTest { @Autowired x!: Stranger; @Test a() {} }
    @NestTest({ imports: [AppModule] }) class DTest { @Autowired x!: Clock; @Test a() {} }
    class ETest { @Autowired x!: Api; @Test a() {} }
    @NestTest({ import: [AppModule] }) class FTest { @Test a() {} }
    @NestTest({ imports: [undefined] }) class GTest { @Test a() {} }
    @NestTest({}) class HTest { @Autowired(undefined) x!: Api; @Test a() {} }`,
    ({ errors, results }) => {
      assertMatches(errors, [
        /@NestTest has no option 'import'/,
        /@NestTest has undefined at imports\[0\]/,
        /@Autowired takes a provider's token/,
        /^@MockProvider x: the module has no provider Stranger to replace\. Import/,
        /^@MockProvider x: the module has no provider Stranger to replace\. Nothing in it depends/,
        /^@Autowired x: the module has no provider Stranger\./,
        /^@Autowired x: its type Clock names no class\. Give the provider's token/,
        /^@Autowired x: its class has no @NestTest/,
      ]);
      assert.deepEqual(
        results.slice(3).map(({ errors }) => errors[0].location.line),
        [2, 3, 4, 5, 6],
      );
    },
  );

  test('without Nest, the message says what to install', async () => {
    const run = await runProject({
      'a.test.ts': `
        import { Test } from 'annot-test';
        import { NestTest } from 'annot-test/nest';
        @NestTest({}) class ATest { @Test a() {} }`,
    });
    assertMatches(run.errorsOf('a'), [/needs @nestjs\/testing\. Install it/]);
  });
});
