import { onBindingOpened } from '../../system/node-internals/bindings';
import { wrapCalls } from '../../system/patches';

/** Tells of each native add-on and each of Node's bindings before anybody has it. There is one of each in a process. */
export function watchNativeExports(onFirstUse: (exports: unknown) => void): void {
  const addOns = new Map<string, unknown>();
  wrapCalls(process, 'dlopen', (open, args) => {
    const [module, path] = args as [{ exports: unknown }, string];
    // Many add-ons refuse a second `dlopen`, which a fresh copy of their package would try.
    if (addOns.has(path)) return void (module.exports = addOns.get(path));
    open();
    addOns.set(path, module.exports);
    onFirstUse(module.exports);
  });
  onBindingOpened(onFirstUse);
}
