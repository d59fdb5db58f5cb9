export { Captor, InjectMocks, Mock, MockModule, Spy } from './annotations';
export { mock, spy } from './create';
export type { ArgumentCaptor } from './captor';
export { any, argThat } from './matchers';
export { doReturn, lenient, when, type Stubbing } from './stubbing';
export { atLeast, atMost, never, times, type VerificationMode } from './modes';
export { inOrder, verify, verifyNoMoreInteractions, type InOrder } from './verify';
