import { setVariable } from './vitest/vite/import-meta';

type Holder = Record<string, unknown>;

/** Makes the globals of the option `define`, anew for each file. A name with dots is a member of one. */
export function defineGlobals(definitions: Readonly<Record<string, string>>): void {
  for (const [name, code] of Object.entries(definitions)) {
    const path = name.replace(/^import\.meta\.env\./, 'process.env.').split('.');
    const key = path.pop()!;
    let value: unknown;
    try {
      value = new Function(`return (${code}\n)`)();
    } catch (cause) {
      throw new Error(
        `The code that 'define' gives for ${name} threw. To define text, put it in quotes: '"${code}"'.`,
        { cause },
      );
    }
    const holder = path.reduce((outer, part) => (outer[part] ??= {}) as Holder, globalThis as Holder);
    if (holder === process.env) setVariable(key, value);
    else holder[key] = value;
  }
}
