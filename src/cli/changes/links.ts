import { disk } from '../../system/real-fs';

export function isLink(path: string): boolean {
  try {
    return disk.lstatSync(path).isSymbolicLink();
  } catch {
    return false;
  }
}

/** The path itself, if it leads nowhere. */
export function realPathOf(path: string): string {
  try {
    return disk.realpathSync(path);
  } catch {
    return path;
  }
}
