const { apply } = Reflect;

/** Tells of each native add-on and each of Node's bindings before anybody has it. There is one of each in a process. */
export function watchNativeExports(onFirstUse: (exports: unknown) => void): void {
  const addOns = new Map<string, unknown>();
  process.dlopen = new Proxy(process.dlopen, {
    apply(open, self, args: [module: { exports: unknown }, path: string]): void {
      const [module, path] = args;
      // Many add-ons refuse a second `dlopen`, which a fresh copy of their package would try.
      if (addOns.has(path)) return void (module.exports = addOns.get(path));
      apply(open, self, args);
      addOns.set(path, module.exports);
      onFirstUse(module.exports);
    },
  });

  const internals = process as unknown as { binding(name: string): unknown };
  internals.binding = new Proxy(internals.binding, {
    apply(binding, self, args: [name: string]): unknown {
      const exports: unknown = apply(binding, self, args);
      if (exports === apply(binding, self, args)) onFirstUse(exports);
      return exports;
    },
  });
}
