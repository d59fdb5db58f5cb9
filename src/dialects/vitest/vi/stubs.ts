import { setVariable } from '../vite/import-meta';

/** `vi.stubGlobal` and `vi.stubEnv`, with what each name had before its first stub. */
export class Stubs {
  private readonly globals = new Map<PropertyKey, PropertyDescriptor | undefined>();
  private readonly variables = new Map<string, string | undefined>();

  stubGlobal(name: PropertyKey, value: unknown): void {
    if (!this.globals.has(name)) this.globals.set(name, Object.getOwnPropertyDescriptor(globalThis, name));
    Object.defineProperty(globalThis, name, { value, writable: true, enumerable: true, configurable: true });
  }

  stubEnv(name: string, value: unknown): void {
    if (!this.variables.has(name)) this.variables.set(name, process.env[name]);
    setVariable(name, value);
  }

  unstubAllGlobals(): void {
    for (const [name, descriptor] of this.globals) {
      if (descriptor) Object.defineProperty(globalThis, name, descriptor);
      else Reflect.deleteProperty(globalThis, name);
    }
    this.globals.clear();
  }

  unstubAllEnvs(): void {
    for (const [name, value] of this.variables) setVariable(name, value);
    this.variables.clear();
  }
}
