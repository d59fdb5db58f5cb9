import type { Extension, ExtensionContext } from '../../api/extension';
import { ExtendWith } from '../../api/marks/structure';
import { defineTestAnnotation, type Marker } from '../../api/marks/test-annotation';
import { readPolicy, type SandboxPolicy } from './policy';

/** Puts a test or a class under a policy, or under none. */
type Confine = (context: ExtensionContext, policy: SandboxPolicy | undefined) => void;

let confine: Confine;

/** The worker enforces policies, since only it can tell the runner's work from a test's. */
export function provideConfinement(provided: Confine): void {
  confine = provided;
}

/** Extensions run from the configured ones to those of the method, so the nearest policy is the last to be set. */
export function confining(policyOf: (context: ExtensionContext) => SandboxPolicy | undefined): Extension {
  const apply = (context: ExtensionContext): undefined => void confine(context, policyOf(context));
  return {
    // The instance of a per-class class is made before `beforeAll`.
    createInstance: (context) => (context.methodName === undefined ? apply(context) : undefined),
    beforeAll: apply,
    prepareTest: apply,
  };
}

/**
 * Fails a test that opens a connection, starts a program, or writes outside a `@TempDir`, unless the policy lists it.
 * It guards against accidents, and is no security boundary.
 *
 * @example
 * @Sandbox({ connect: ['localhost:5432'], write: ['reports'], spawn: ['git'] })
 */
export const Sandbox: Marker<'class' | 'method', SandboxPolicy, [policy?: SandboxPolicy]> = defineTestAnnotation(
  'Sandbox',
  {
    targets: ['class', 'method'],
    inherited: true,
    read: readPolicy,
    composes: (policy) => [ExtendWith(confining(() => policy))],
  },
);
