// Turns a testdeck suite into an ordinary test class. Each test and hook gets an adapter method, kept under a symbol
// that bears the original's name, and the adapter carries the runner's own annotations.
import { applyAnnotation } from '../annotations/apply';
import { definitionOf, filledOf } from '../annotations/definition';
import { lineageOf, ownRecordOf } from '../annotations/records';
import { getDeclaredAnnotations, isAnnotationPresent } from '../annotations/reflect';
import { readSite, type Site } from '../annotations/site';
import type { AnnotationType, AnnotationUse, AnyClass, AnyFunction, MemberName } from '../annotations/types';
import type { DetailedRow, Extension } from '../api/extension';
import { DisplayName } from '../api/marks/labels';
import { ExtendWith, Only, Retry, Timeout } from '../api/marks/structure';
import { AfterAll, AfterEach, BeforeAll, BeforeEach, ParameterizedTest, Test } from '../api/marks/tests';
import { callWithDone } from './done';
import { deckInjection } from './injection';
import { deckSettingsIn, deckSettingsOf, type DeckSettings, type Execution } from './marks';
import { supplyMochaContext } from './mocha-context';

interface Original {
  readonly name: string;
  readonly method: AnyFunction;
  readonly isStatic: boolean;
  readonly uses: readonly AnnotationUse[];
}

const SKIP_REASONS: Partial<Record<Execution, string>> = { skip: 'skipped', pending: 'pending' };

function skipReasonOf({ execution }: Pick<DeckSettings, 'execution'>): string | undefined {
  return execution && SKIP_REASONS[execution];
}

/** Mocha counts each row of a skipped method or suite, so these adapters are skipped row by row. */
function hasParams(type: AnyClass, member: MemberName): boolean {
  return typeof member === 'symbol' && isAnnotationPresent(ParameterizedTest, type, member);
}

function skipping(skip: string): Extension {
  return {
    eager: true,
    condition: ({ testClass, methodName }) =>
      methodName === undefined || hasParams(testClass, methodName) ? undefined : { skip },
  };
}

function annotationsFor({ name, execution, timeout, retries }: DeckSettings): AnnotationType[] {
  const skip = skipReasonOf({ execution });
  return [
    name?.trim() ? [DisplayName(name)] : [],
    timeout === undefined ? [] : [Timeout(timeout)],
    retries === undefined ? [] : [Retry(Math.max(retries, 0))],
    execution === 'only' ? [Only] : [],
    skip ? [ExtendWith(skipping(skip))] : [],
  ].flat();
}

/** Where a setting is made both ways, the runner's own annotation wins. */
function annotate(site: Site, annotations: readonly AnnotationType[], written: readonly AnnotationUse[]): void {
  for (const filled of annotations.map((annotation) => filledOf(annotation)!)) {
    const { repeatable, annotation } = filled.definition;
    if (repeatable || !written.some((use) => use.annotation === annotation)) applyAnnotation(filled, site);
  }
}

function addAdapter(type: AnyClass, original: Original, roles: readonly AnnotationType[]): void {
  const { name, method, isStatic, uses } = original;
  // The engine runs it already.
  if (uses.some((use) => use.annotation === roles[0])) return;
  const holder = isStatic ? type : (type.prototype as object);
  const key = Symbol(name);
  const descriptor = {
    value(this: object, ...args: unknown[]): unknown {
      supplyMochaContext(type, this);
      return callWithDone(type, name, method, this, args);
    },
  };
  Object.defineProperty(holder, key, descriptor);
  const site = readSite([holder, key, descriptor])!;
  for (const { annotation, values, composedBy } of uses.toReversed()) {
    if (!composedBy) applyAnnotation({ definition: definitionOf(annotation), values }, site);
  }
  annotate(site, [...roles, ...annotationsFor(deckSettingsIn(uses))], uses);
}

/** The methods of the class, and then of each base class, overridden or not. */
function originalsOf(type: AnyClass, isStatic: boolean): Original[] {
  return lineageOf(type).flatMap((level) => {
    const record = ownRecordOf(level);
    const members = isStatic ? record?.staticMembers : record?.members;
    const descriptors = Object.getOwnPropertyDescriptors(isStatic ? level : level.prototype);
    return Object.entries(descriptors)
      .filter(([, { value }]) => typeof value === 'function')
      .map(([name, { value }]) => ({ name, method: value, isStatic, uses: members?.get(name)?.uses ?? [] }));
  });
}

function paramsAnnotations(methodName: string, settings: DeckSettings, suite: DeckSettings): AnnotationType[] {
  const { rows, naming, name = methodName } = settings;
  const skipsAll = skipReasonOf(suite) ?? skipReasonOf(settings);
  const hasOnly = rows.some(({ execution }) => execution === 'only');
  const readRows = (): DetailedRow[] =>
    rows.map(({ value, name: rowName, execution }, index) => ({
      args: [value],
      name: rowName || String(naming?.(value) ?? `${name} ${index}`),
      skip:
        skipsAll ?? (execution ? SKIP_REASONS[execution] : hasOnly ? 'another row is marked @params.only' : undefined),
    }));
  return [ParameterizedTest, ExtendWith({ eager: true, rows: readRows }), ...(hasOnly ? [Only] : [])];
}

function adaptTests(type: AnyClass, methods: readonly Original[], suite: DeckSettings): void {
  const adapted = new Set<string>();
  for (const original of methods) {
    const settings = deckSettingsIn(original.uses);
    if (!settings.isTest || adapted.has(original.name)) continue;
    adapted.add(original.name);
    addAdapter(type, original, settings.rows.length > 0 ? paramsAnnotations(original.name, settings, suite) : [Test]);
  }
}

const suites = new WeakSet<object>();

export function adaptSuite(type: AnyClass): void {
  const base = lineageOf(type).find((level) => suites.has(level));
  if (base) {
    throw new Error(
      `@suite ${type.name} extends the @suite ${base.name}. Move what they share to a class without @suite.`,
    );
  }
  suites.add(type);
  supplyMochaContext(type, type.prototype as object);
  const settings = deckSettingsOf(lineageOf(type));
  const annotations = [ExtendWith(deckInjection), ...annotationsFor(settings)];
  annotate(readSite([type])!, annotations, getDeclaredAnnotations(type));

  const [methods, statics] = [originalsOf(type, false), originalsOf(type, true)];
  const hooks = [
    [statics, 'before', BeforeAll],
    [methods, 'before', BeforeEach],
    [methods, 'after', AfterEach],
    [statics, 'after', AfterAll],
  ] as const;
  for (const [candidates, name, role] of hooks) {
    const hook = candidates.find((candidate) => candidate.name === name);
    if (hook) addAdapter(type, hook, [role]);
  }
  adaptTests(type, methods, settings);
}
