import { sep } from 'node:path';
import { isInProject, readFrames } from '../../engine/errors/stack-frames';
import type { SandboxPolicy } from '../../extensions/sandbox/policy';

const DEEDS = { connect: 'a connection to', write: 'a write to', spawn: 'the start of' };

/** A driver's own frames may be many. */
const STACK_DEPTH = 100;
const MAX_CALLS = 100;

function deepError(message: string): Error {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = STACK_DEPTH;
  const error = new Error(message);
  Error.stackTraceLimit = stackTraceLimit;
  return error;
}

function framesOf({ stack = '', message }: Error): string {
  return String(stack).slice(`Error: ${message}`.length);
}

/** Words a breach, and finds its line. */
export class Breaches {
  private readonly calls: { target: string; site: Error }[] = [];

  noteCall(target: string): void {
    if (this.calls.push({ target, site: deepError('call') }) > MAX_CALLS) this.calls.shift();
  }

  describe(kind: keyof SandboxPolicy, target: string, entry: string): Error {
    const error = deepError(
      `The sandbox stopped ${DEEDS[kind]} ${target}.\n` +
        `${kind === 'write' ? 'Write in a @TempDir' : 'Mock what does it'}, or allow it: @Sandbox({ ${kind}: ['${entry}'] }).`,
    );
    const rules = { root: __dirname, runnerFolder: __dirname + sep };
    const hasLine = readFrames(String(error.stack), error.message, rules).some(isInProject);
    const call = this.calls.findLast((one) => `${target}${sep}`.startsWith(`${one.target}${sep}`));
    const frames = framesOf(hasLine || !call ? error : call.site);
    return Object.assign(error, { name: 'SandboxBreach', stack: `SandboxBreach: ${error.message}${frames}` });
  }
}
