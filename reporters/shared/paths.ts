import { isAbsolute, relative, sep } from 'node:path';

/** The path from `folder`, with forward slashes. Undefined where it leads outside. */
export function pathBelow(folder: string, path: string): string | undefined {
  const steps = relative(folder, path);
  const parts = steps.split(sep);
  return parts[0] === '..' || isAbsolute(steps) ? undefined : parts.join('/');
}
