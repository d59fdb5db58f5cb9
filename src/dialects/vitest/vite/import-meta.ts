// What Vite adds to `import.meta`. As in Vitest, its `env` is a view of `process.env`.
const SWITCHES = ['DEV', 'PROD', 'SSR'];

export function setVariable(name: string, value: unknown): void {
  if (value === undefined) delete process.env[name];
  else process.env[name] = SWITCHES.includes(name) ? (value ? '1' : '') : String(value);
}

const read = (name: string): unknown => (SWITCHES.includes(name) ? Boolean(process.env[name]) : process.env[name]);

const env = new Proxy(
  {},
  {
    get: (_, name) => (typeof name === 'string' ? read(name) : undefined),
    set: (_, name, value) => (setVariable(String(name), value), true),
    has: (_, name) => name in process.env,
    deleteProperty: (_, name) => delete process.env[String(name)],
    ownKeys: () => Object.keys(process.env),
    defineProperty: (_, name, { value }) => (setVariable(String(name), value), true),
    getOwnPropertyDescriptor: (_, name) =>
      typeof name === 'string' && Object.hasOwn(process.env, name)
        ? { value: read(name), writable: true, enumerable: true, configurable: true }
        : undefined,
  },
);

function glob(): never {
  throw new Error(
    "import.meta.glob() is Vite's, whose plug-ins annot-test does not run. Import the files by name, or list them with node:fs.",
  );
}

export const IMPORT_META = { env, glob };
