import type { Namespace } from '../loader/link/namespace';
import type { DialectSettings } from './settings';

/** What the dialects need of the worker, for one test file. */
export interface DialectHost {
  readonly namespace: Namespace;
  /** The test file. */
  readonly path: string;
  readonly root: string;
  readonly settings: DialectSettings & { readonly seed: number };
  /** The project's `package.json`. */
  readonly manifest: Readonly<Record<string, unknown>>;
  /** The `__mocks__` folders that can hold a package's mock. */
  readonly mockFolders: readonly string[];
  warn(message: string): void;
}
