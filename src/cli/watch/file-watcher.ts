import { basename, dirname, join, normalize, sep } from 'node:path';
import type { FSWatcher } from 'chokidar';
import { isFile, stampOf } from '../../system/files';
import { isPassingFile } from '../../system/user-files';

/** An editor's save can be several steps. */
const QUIET_MS = 4;
/** chokidar drops a change that follows another within 50 ms, so each changed file is looked at once more. */
const SECOND_LOOK_MS = 80;

function isIgnored(path: string, root: string, ignoredFolders: readonly string[]): boolean {
  if (!path.startsWith(root + sep)) return false;
  if (isPassingFile(path)) return true;
  const name = basename(path);
  if (name === 'node_modules' || name === '.git' || name === '.annot-test' || ignoredFolders.includes(path))
    return true;
  // Hidden folders hold caches and environments. A file in one is watched once a test has loaded it.
  return (
    dirname(path) !== root && basename(dirname(path)).startsWith('.') && !isFile(join(dirname(path), 'package.json'))
  );
}

export interface FileChange {
  readonly path: string;
  readonly isNew: boolean;
  readonly seenAt: number;
}

/** Reports the files that were changed, added or removed, in batches. */
export class FileWatcher {
  private readonly batch = new Map<string, FileChange>();
  private readonly stamps = new Map<string, string>();
  private readonly added = new Set<string>();
  private readonly watcher: FSWatcher;
  private timer?: NodeJS.Timeout;
  readonly ready: Promise<void>;

  constructor(
    private readonly root: string,
    ignoredFolders: readonly string[],
    private readonly listener: { onChange(changes: FileChange[]): void; onError(error: unknown): void },
  ) {
    const chokidar = require('chokidar') as typeof import('chokidar');
    // chokidar asks with forward slashes on every system.
    const ignored = (path: string): boolean =>
      !this.added.has(normalize(path)) && isIgnored(normalize(path), root, ignoredFolders);
    this.watcher = chokidar.watch(root, {
      ignored,
      ignoreInitial: true,
      followSymlinks: false,
      ignorePermissionErrors: true,
    });
    this.watcher.on('error', listener.onError);
    // Until then, chokidar reports each link as added.
    this.ready = new Promise<void>((resolve) => this.watcher.once('ready', resolve)).then(() => {
      for (const event of ['add', 'change', 'unlink'] as const)
        this.watcher.on(event, (path) => this.look(path, event === 'add' && !this.added.has(path)));
    });
  }

  /** For files that tests use outside the root or in a hidden folder. */
  include(paths: Iterable<string>): void {
    for (const path of paths) {
      const isCovered = path.startsWith(this.root + sep) && !path.includes(`${sep}.`, this.root.length);
      if (!isCovered && this.added.size < this.added.add(path).size) this.watcher.add(path);
    }
  }

  async close(): Promise<void> {
    clearTimeout(this.timer);
    await this.watcher.close();
  }

  private look(path: string, isNew = false): void {
    if (this.stamps.get(path) === stampOf(path)) return;
    this.batch.set(path, { path, isNew: isNew || (this.batch.get(path)?.isNew ?? false), seenAt: Date.now() });
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.flush(), QUIET_MS);
  }

  private flush(): void {
    const [paths, changes] = [[...this.batch.keys()], [...this.batch.values()]];
    this.batch.clear();
    for (const path of paths) this.stamps.set(path, stampOf(path));
    setTimeout(() => paths.forEach((path) => this.look(path)), SECOND_LOOK_MS).unref();
    this.listener.onChange(changes);
  }
}
