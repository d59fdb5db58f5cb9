// The steps that classes and tests share: constructing, and calling hooks and extensions.
import { factsOf } from '../../annotations/source-facts';
import type { AnyFunction } from '../../annotations/types';
import type { Extension, ExtensionContext } from '../../api/extension';
import type { Activity, StepPlace } from './activity';
import type { ScopedStore } from './store';
import type { Task } from './task';
import { isClass, type HookKind, type SuiteNode } from '../plan/tree';

const SETTLED = Promise.resolve();

/** A class whose before-all hooks have been started. */
export interface OpenClass {
  readonly node: SuiteNode;
  readonly parent?: OpenClass;
  readonly store: ScopedStore;
  /** For a per-class class: its one instance, after those of the classes around it. */
  sharedInstances?: readonly object[];
  /** Fills the `@Shared` fields of a new instance. */
  fillInstance?: (instance: object) => void;
  /** It, or a class around it, holds every lock that its tests need. */
  holdsLocks?: boolean;
}

/** Before-hooks stop at the first failure. After-hooks all run, so that each can clean up. */
export function* runHooks(activity: Activity, kind: HookKind, node: SuiteNode, instance?: object): Task {
  for (const hook of node.hooks[kind]) {
    if (kind.startsWith('Before') && !activity.isClean) return;
    const { label, name, location, timeout, mayOverrun } = hook;
    const place = {
      during: label ?? `@${kind} ${name}()`,
      location,
      timeout,
      mayOverrun,
      isInDescribe: !isClass(node),
    };
    // Even after a hook that is not async, what it has started gets a moment.
    yield activity.step(place, () => hook.call(instance, [])) ?? SETTLED;
  }
}

type Callback = 'beforeAll' | 'prepareTest' | 'beforeEach' | 'afterEach' | 'afterAll';

export function placeOf(during: string, { location }: Pick<StepPlace, 'location'>, { timeout }: SuiteNode): StepPlace {
  return { during, location, timeout };
}

export function* runCallbacks(
  activity: Activity,
  callback: Callback,
  extensions: readonly Extension[],
  node: SuiteNode,
  context: ExtensionContext,
): Task {
  const isAfter = callback.startsWith('after');
  for (const extension of isAfter ? extensions.toReversed() : extensions) {
    const call = extension[callback] as AnyFunction | undefined;
    if (!call || (!isAfter && !activity.isClean)) continue;
    yield activity.step(placeOf(`An extension's ${callback}`, activity.info, node), () =>
      call.call(extension, context),
    );
  }
}

async function createByExtension(
  extensions: readonly Extension[],
  context: ExtensionContext,
): Promise<object | undefined> {
  for (const extension of extensions) {
    const instance = await extension.createInstance?.(context);
    if (instance) return instance;
  }
  return undefined;
}

/** The instances of a class and of those around it, outermost first. Incomplete if the activity failed. */
export function* constructInstances(
  activity: Activity,
  open: OpenClass,
  extensions: readonly Extension[],
  context: ExtensionContext,
): Task<readonly object[]> {
  if (open.sharedInstances) return open.sharedInstances;
  const { node, parent } = open;
  const outer = parent ? yield* constructInstances(activity, parent, parent.node.extensions, context) : [];
  if (!isClass(node)) return [...outer, {}];
  const place = placeOf(`The constructor of ${node.className}`, node, node);
  let instance: object | undefined;

  if (activity.isClean && extensions.some((extension) => extension.createInstance)) {
    const ownContext = Object.create(context, { testClass: { value: node.type } }) as ExtensionContext;
    yield activity.step(place, async () => (instance = await createByExtension(extensions, ownContext)));
  }
  if (activity.isClean && !instance) {
    const args = [...(isClass(parent?.node) ? outer.slice(-1) : []), ...(node.args ?? [])];
    const construct = (): void => void (instance = Reflect.construct(node.type, args) as object);
    // A step costs a write to the journal, which only code that could hang or crash is worth.
    if (factsOf(node.type)?.inert) construct();
    else void activity.step(place, construct);
  }
  if (instance && open.fillInstance) yield activity.step(place, () => open.fillInstance!(instance!));
  for (const extension of extensions) {
    if (!extension.prepareInstance || !activity.isClean) continue;
    yield activity.step(placeOf("An extension's prepareInstance", node, node), () =>
      extension.prepareInstance!(instance!, context),
    );
  }
  return instance ? [...outer, instance] : outer;
}
