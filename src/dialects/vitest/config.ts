import type { ClockOptions } from '../../system/fake-clock';
import type { DialectHost } from '../host';

/** What `vi.setConfig` can change for the rest of a file, by Vitest's names. */
export interface RuntimeConfig {
  testTimeout?: number;
  hookTimeout: number;
  clearMocks?: boolean;
  mockReset?: boolean;
  restoreMocks?: boolean;
  unstubEnvs?: boolean;
  unstubGlobals?: boolean;
  fakeTimers?: ClockOptions;
}

const HOOK_TIMEOUT_MS = 10_000;

export function configOf({ settings }: DialectHost): RuntimeConfig {
  const { timeout, clearMocks, resetMocks: mockReset, restoreMocks, unstubEnvs, unstubGlobals } = settings;
  const hookTimeout = settings.hookTimeout ?? (timeout && Math.max(timeout, HOOK_TIMEOUT_MS));
  return {
    testTimeout: undefined,
    fakeTimers: undefined,
    hookTimeout,
    clearMocks,
    mockReset,
    restoreMocks,
    unstubEnvs,
    unstubGlobals,
  };
}
