import { activeTestContext } from '../../api/current-test';
import { runningStep } from '../../api/running-step';
import { specOfMethod, type Hook, type Spec } from '../declare/declarations';
import type { Dialect } from '../dialect';

/** Prepares the running step for a test or a hook, and has the dialect call it. */
export class Caller {
  /** By the key under which the engine knows each. */
  readonly specs = new Map<unknown, Spec>();

  constructor(
    private readonly dialect: Dialect,
    private readonly warnsOfRejections: boolean,
  ) {}

  call(declared: Spec | Hook): unknown {
    const step = runningStep()!;
    const timeout = this.dialect.timeoutOf(declared);
    if (timeout !== undefined && timeout !== step.timeout) step.timeout = timeout;

    const attempt = activeTestContext();
    const known = attempt && this.specs.get(attempt.methodName);
    // A suite that passes under its own runner is to pass here. A class keeps its strictness, whatever hooks it gets.
    if (!attempt || known) {
      step.warnsOfSlips = true;
      step.defersRejections = !attempt;
      step.warnsOfRejections = this.warnsOfRejections;
    }
    const call = { declared, attempt, spec: known ?? (attempt && specOfMethod(attempt, declared.parent)) };
    return declared.call ? declared.call(call) : this.dialect.call(call);
  }
}
