import { isInPackage } from '../../system/files';
import { canWatchWrites, watchWrites, type FileWrite } from '../../system/node-internals/file-calls';
import { watchNativeLaunches } from '../../system/node-internals/launches';
import { isWithin, pathOf } from '../../system/paths';
import { currentOwner, isLasting } from './ownership';

/** How much of what the loader knows about the disk may no longer be true. */
export type Staleness = 'project' | 'packages';

const isTestsOwn = (): boolean => currentOwner() !== undefined && !isLasting();

/** A test may write, move or delete a module. To ask the disk about each one for each file would cost too much. */
export class DiskChanges {
  private stale?: Staleness;
  /** Nothing that another file loads can lie in a folder with a random name. */
  private temporary: string[] = [];
  private root = '';
  private readonly seesLaunches: boolean;

  constructor() {
    const unseen = (): undefined => void (isTestsOwn() && (this.stale ??= 'project'));
    watchWrites({ onWrite: (write) => void (isTestsOwn() && this.note(write)), onUnknownCall: unseen });
    this.seesLaunches = watchNativeLaunches((_, start) => (unseen(), start()));
    process.on('worker', () => (this.stale ??= 'project'));
  }

  /** Call this before each file, with the root of its project. */
  take(root: string): Staleness | undefined {
    const isFirst = this.root === '';
    this.root = root;
    const { stale } = this;
    this.stale = undefined;
    this.temporary = [];
    return isFirst || (this.seesLaunches && canWatchWrites()) ? stale : 'packages';
  }

  private note({ path: named, deed }: FileWrite): void {
    const path = pathOf(named);
    if (path === undefined || path.startsWith('/dev/')) return;
    if (deed === 'make temporary folder') return void this.temporary.push(path.replace(/X{6}$/, ''));
    if (!isWithin(path, this.root) && this.temporary.some((start) => path.startsWith(start))) return;
    this.stale =
      isInPackage(path) && !/[\\/]node_modules[\\/]\.cache\b/.test(path) ? 'packages' : (this.stale ?? 'project');
  }
}
