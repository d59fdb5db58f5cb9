import { setFlagsFromString } from 'node:v8';

/** Once a flag has changed, V8 refuses the bytecode that Node ships for its built-ins. So load those first. */
export function tuneV8(): void {
  // Most code in a test run runs briefly. At V8's own threshold, optimising it takes a quarter of all CPU time and pays
  // nothing back. Hot loops are still optimised.
  const hasBudget = parseInt(process.versions.v8) < 12;
  setFlagsFromString(hasBudget ? '--interrupt-budget=2000000' : '--invocation-count-for-turbofan=30000');
  // Left alone, the heap grows to several times what is in use.
  setFlagsFromString('--heap-growing-percent=100');
}
