import { sep } from 'node:path';
import { fileOfCaller, isRunnerFile } from '../call-site';

/**
 * After `const fs = require('fs')`, code holds the real exports, which the loader cannot take back. So their
 * properties give the mock's to project code, and stay real for packages, Node and the runner. Returns the undoing.
 */
export function divertProjectReads(real: object, mock: object, root: string, only?: readonly string[]): () => void {
  // Read now, since the module may be `path` itself.
  const [project, packages] = [root + sep, `${sep}node_modules${sep}`];
  const isProjectFile = (file: string): boolean =>
    file.startsWith(project) && !isRunnerFile(file) && !file.includes(packages, root.length);
  // These are globals too, and a global is no import.
  const names = real === process || real === console ? [] : (only ?? Object.keys(real));
  const originals = names.map((name) => ({ name, original: Object.getOwnPropertyDescriptor(real, name)! }));
  const diverted = originals.filter(({ name, original }) => {
    const get = (): unknown => {
      if (isProjectFile(fileOfCaller(get))) return Reflect.get(mock, name);
      return original.get ? original.get.call(real) : original.value;
    };
    const set = (value: unknown): void => {
      if ('value' in original) original.value = value;
      else original.set?.call(real, value);
    };
    return Reflect.defineProperty(real, name, { get, set });
  });
  return () => diverted.forEach(({ name, original }) => Reflect.defineProperty(real, name, original));
}
