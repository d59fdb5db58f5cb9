import type { Extension } from '../api/extension';

/* eslint-disable-next-line @typescript-eslint/no-explicit-any -- only `any` accepts every constructor */
export type SuiteClass<Instance> = new (...args: any[]) => Instance;

export interface DependencyInjectionSystem {
  handles<Instance>(type: SuiteClass<Instance>): boolean;
  create<Instance>(type: SuiteClass<Instance>): Instance;
}

// This module outlives a test file, but a global is cleared after each, so no file gets another's container.
const SYSTEMS = Symbol.for('annot-test.testdeck.injection');
const globals = globalThis as { [SYSTEMS]?: DependencyInjectionSystem[] };

/** Lets a container make the instances of the suites that it handles. The last one registered is asked first. */
export function registerDI(system: DependencyInjectionSystem): boolean {
  const systems = (globals[SYSTEMS] ??= []);
  return !systems.includes(system) && systems.unshift(system) > 0;
}

export const deckInjection: Extension = {
  createInstance({ testClass }) {
    const type = testClass as SuiteClass<object>;
    return globals[SYSTEMS]?.find((system) => system.handles(type))?.create(type);
  },
};
