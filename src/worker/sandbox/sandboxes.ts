import { resolve } from 'node:path';
import { activeTestContext } from '../../api/current-test';
import type { ExtensionContext, Store } from '../../api/extension';
import type { LoadedFile } from '../../engine/plan/loaded-file';
import type { Activity } from '../../engine/run/activity';
import type { FileRun } from '../../engine/run/run-file';
import { parseTagExpression } from '../../engine/select/tag-expression';
import { isSocketPath, type SandboxPolicy } from '../../extensions/sandbox/policy';
import { confining, provideConfinement } from '../../extensions/sandbox/sandbox';
import { NodeLacks } from '../../system/node-internals/bindings';
import { canWatchWrites } from '../../system/node-internals/file-calls';
import { canWatchLaunches } from '../../system/node-internals/launches';
import { canWatchSending } from '../../system/node-internals/sockets';
import { unpatchAll, type Unpatch } from '../../system/patches';
import type { WorkerConfig } from '../channel/messages';
import { currentOwner, isLasting, runOwned } from '../cleanup/ownership';
import { Breaches } from './breaches';
import { guardConnections } from './connections';
import { guardFiles } from './files';
import { guardPrograms } from './programs';
import type { Warden } from './warden';

const POLICY = Symbol('sandbox policy');
const PROBES = { connections: canWatchSending, writes: canWatchWrites, 'the start of programs': canWatchLaunches };

/** Enforces the policies of one file. Nothing is patched until the first of them applies. */
export class Sandboxes implements Warden {
  readonly root: string;
  private readonly breaches = new Breaches();
  private readonly classStores: Store[] = [];
  private readonly failed = new Set<object | undefined>();
  private patches?: Unpatch[];

  constructor(
    private readonly config: WorkerConfig,
    private readonly run: FileRun,
  ) {
    this.root = config.engine.root;
    provideConfinement((context, policy) => this.confine(context, policy));
  }

  /** A test with several of the tags may do what any of their policies allows. */
  withPoliciesByTag(loaded: LoadedFile): LoadedFile {
    if (!this.config.sandbox) return loaded;
    const { byTag, base } = this.config.sandbox;
    const rules = Object.entries(byTag).map(([text, policy]) => ({ ...parseTagExpression(text), policy }));
    const extension = confining(({ tags }) => {
      const policies = rules.filter(({ matches }) => matches(tags)).map(({ policy }) => policy);
      if (policies.length === 0) return undefined;
      const listed = (kind: keyof SandboxPolicy, isPath: (entry: string) => boolean): string[] =>
        policies
          .flatMap((policy) => policy?.[kind] ?? [])
          .map((entry) => (entry !== '*' && isPath(entry) ? resolve(base, entry) : entry));
      return {
        connect: listed('connect', isSocketPath),
        write: listed('write', () => true),
        spawn: listed('spawn', (entry) => /[\\/]/.test(entry)),
      };
    });
    return { ...loaded, extensions: [extension, ...loaded.extensions] };
  }

  policy(): SandboxPolicy | undefined {
    if (!this.patches || isLasting()) return undefined;
    return (activeTestContext()?.store ?? this.classStores.at(-1))?.get(POLICY);
  }

  expect(target: string): void {
    this.breaches.noteCall(target);
  }

  refuse(kind: keyof SandboxPolicy, target: string, entry: string): Error {
    return this.fail(this.breaches.describe(kind, target, entry));
  }

  fail(error: Error): Error {
    const owner = currentOwner() as Activity | undefined;
    const culprit = activeTestContext() ?? owner;
    // Code that catches the error may try again without end, so only the first breach is reported.
    if (this.failed.has(culprit)) return error;
    this.failed.add(culprit);
    // What a hook or the file has started, such as a server, works for whichever test is running.
    runOwned(undefined, () => this.run.strayError(error, owner?.context ? owner : undefined));
    return error;
  }

  /** Call this when the file's code has stopped, so that what a test left running is still confined. */
  close(): void {
    unpatchAll(this.patches ?? []);
    this.patches = undefined;
  }

  private confine({ store, methodName }: ExtensionContext, policy: SandboxPolicy | undefined): void {
    store.set(POLICY, policy);
    if (methodName === undefined && !this.classStores.includes(store)) {
      this.classStores.push(store);
      store.onClose(() => this.classStores.pop());
    }
    if (!policy || this.patches) return;
    for (const [deeds, canWatch] of Object.entries(PROBES))
      if (!canWatch()) throw new NodeLacks('The sandbox cannot be kept', `it does not let us see ${deeds}`);
    this.patches = [guardConnections, guardFiles, guardPrograms].flatMap((guard) => guard(this));
  }
}
