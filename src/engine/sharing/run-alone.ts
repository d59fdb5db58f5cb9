// Which concurrent tests cannot overlap others, as far as that can be told before they run.
import { readMember } from '../../annotations/declared-members';
import { lineageOf } from '../../annotations/records';
import { firstValuesIn, getAnnotation } from '../../annotations/reflect';
import type { AnyClass } from '../../annotations/types';
import { Execution } from '../../api/marks/execution';
import { Shared } from '../../api/marks/resource';
import type { EngineHost } from '../host';
import { enclosing, usesOf, type CodeNode, type SuiteNode, type TestNode } from '../plan/tree';
import { MethodContext } from '../run/contexts';
import type { ScopedStore } from '../run/store';

type Setting = { mode: string; limit?: number } | undefined;

/** From the class outwards. Most classes have none, and every test asks. */
const settingsByClass = new WeakMap<SuiteNode, Setting[]>();

function settingsOf(node: SuiteNode): Setting[] {
  let settings = settingsByClass.get(node);
  if (!settings) {
    settings = enclosing(node).map(({ type }) => type && getAnnotation(Execution, type));
    settingsByClass.set(node, (settings = settings.filter(Boolean).reverse()));
  }
  return settings;
}

/** Extensions fill such fields anew for each test, which on one instance would take them from another. */
function sharesFilledFields({ perClass = false, members = [] }: SuiteNode): boolean {
  const fields = members.filter((member) => member.kind === 'field' && !member.static);
  return perClass && fields.some(({ uses }) => uses.some(({ annotation }) => annotation !== Shared));
}

/** `spyOn` cannot wait for its turn. A call outside the class's methods makes its test start over. */
function mentionsSpyOn({ member }: CodeNode, { type }: SuiteNode): boolean {
  if (!member || !type) return false;
  const method = member.private ? undefined : readMember(member, member.static ? type : (type.prototype as object));
  const methods = new Set([method]);
  for (const one of methods) {
    const text = typeof one === 'function' ? Function.prototype.toString.call(one) : '';
    if (/\bspyOn\b/.test(text)) return true;
    for (const [, name] of text.matchAll(/\bthis\.([\w$]+)\(/g))
      for (const level of lineageOf(type) as AnyClass[])
        methods.add(Object.getOwnPropertyDescriptor(level.prototype, name!)?.value);
  }
  return false;
}

function mustRunAlone(host: EngineHost, test: TestNode, store: ScopedStore): boolean {
  const context = new MethodContext(host, test, store);
  const hasSpyInHook = (node: SuiteNode): boolean =>
    [...node.hooks.BeforeEach, ...node.hooks.AfterEach].some((hook) => mentionsSpyOn(hook, node));
  try {
    return (
      test.extensions.some((extension) => extension.runsAlone?.(context)) ||
      mentionsSpyOn(test, test.parent) ||
      enclosing(test.parent).some((node) => sharesFilledFields(node) || hasSpyInHook(node))
    );
  } catch (error) {
    context.warn(`${test.info.id} runs alone, because an extension's runsAlone threw: ${String(error)}`);
    return true;
  }
}

/** How many tests may be running while this one does, itself included. */
export function overlapLimitOf(host: EngineHost, test: TestNode, store: ScopedStore): number {
  const own: Setting = test.isConcurrent ? { mode: 'concurrent' } : firstValuesIn(usesOf(test), Execution);
  const ofClasses = settingsOf(test.parent);
  if ((own ?? ofClasses[0])?.mode !== 'concurrent' || mustRunAlone(host, test, store)) return 1;
  return own?.limit ?? ofClasses.find((setting) => setting!.limit)?.limit ?? host.settings.maxConcurrency;
}
