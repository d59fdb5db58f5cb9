export { assertAll } from '../api/assertions/assert-all';
export { assumeFalse, assumeTrue } from '../api/assertions/assumptions';
export { currentTest, type CurrentTest } from '../api/current-test';
export { dynamicTest, type DynamicTest, type DynamicTests } from '../api/dynamic-test';
export { dynamicContainer, type DynamicContainer } from '../api/dynamic-test';
export { Execution, Isolated, ResourceLock } from '../api/marks/execution';
export { expect } from '../api/assertions/expect';
export type { AsymmetricMatchers, Matchers } from '../api/assertions/expect-types';
export { DisplayName, Tag, UseCase } from '../api/marks/labels';
export { defineResource, Shared } from '../api/marks/resource';
export type { Resource, ResourceContext, ResourceOptions, ResourceValue } from '../api/marks/resource';
export { ExtendWith, Nested, Only, Order, Retry, TestInstance, TestMethodOrder, Timeout } from '../api/marks/structure';
export { AfterAll, AfterEach, BeforeAll, BeforeEach } from '../api/marks/tests';
export { ParameterizedClass } from '../api/marks/tests';
export { ParameterizedTest, RepeatedTest, Test, TestFactory, type Repetition } from '../api/marks/tests';

export type { DeclaredParameter, DeclaredType } from '../annotations/source-facts';
export type { DetailedRow, Extension, ExtensionContext, Row, RowContext, Store, TestContext } from '../api/extension';

export { AutoClose } from '../extensions/auto-close';
export { Disabled, DisabledIf, EnabledIf, EnabledIfEnv } from '../extensions/conditions/conditions';
export { CsvFileSource, type CsvFileOptions } from '../extensions/csv/file-source';
export { CsvSource, type CsvOptions } from '../extensions/csv/inline-source';
export { EnumSource, type EnumSourceOptions } from '../extensions/rows/enum-source';
export { Env } from '../extensions/env';
export { FakeTimers, type FakeClock, type FakeTimersOptions } from '../extensions/fake-timers';
export { MethodSource } from '../extensions/rows/method-source';
export { DisabledOnOs, EnabledOnOs, type OperatingSystem } from '../extensions/conditions/os-conditions';
export type { SandboxPolicy } from '../extensions/sandbox/policy';
export { Sandbox } from '../extensions/sandbox/sandbox';
export { TempDir } from '../extensions/temp-dir';
export { EmptySource, NullSource, ValueSource } from '../extensions/rows/value-sources';

// Makes expect's matchers of calls work on mocks.
import '../mocks/checking/expect-matchers';
export { Captor, InjectMocks, Mock, MockModule, Spy } from '../mocks/injecting/annotations';
export { mock, spy, spyOn } from '../mocks/making/create';
export type { MockOptions } from '../mocks/making/answers';
export type { ArgumentCaptor } from '../mocks/matching/captor';
export { any, anyArgs, argThat } from '../mocks/matching/matchers';
export { doReturn, lenient, when, type Stubbing } from '../mocks/checking/stubbing';
export { atLeast, atMost, never, times, type VerificationMode } from '../mocks/checking/modes';
export {
  inOrder,
  verify,
  verifyNoInteractions,
  verifyNoMoreInteractions,
  type InOrder,
} from '../mocks/checking/verify';
