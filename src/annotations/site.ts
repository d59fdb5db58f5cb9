import { recordKeyOf, type MemberAccess } from './records';
import type { AnyClass, AnyFunction, MemberName, Target } from './types';

/** The place where a decorator was applied, the same for both dialects. */
export interface Site {
  readonly kind: Target;
  readonly recordKey: object;
  /** Absent for a class and for a parameter of its constructor. */
  readonly member?: MemberName;
  readonly static: boolean;
  readonly private: boolean;
  readonly parameterIndex?: number;
  readonly access?: MemberAccess;
  /** Standard decorators on members are not told their class. */
  readonly className?: string;
  readonly context?: DecoratorContext;
}

const standardKinds: Partial<Record<string, Target>> = {
  class: 'class',
  method: 'method',
  field: 'field',
  getter: 'accessor',
  setter: 'accessor',
  accessor: 'accessor',
};

function isStandardContext(value: unknown): value is DecoratorContext {
  const context = value as Partial<DecoratorContext> | null | undefined;
  return typeof context?.addInitializer === 'function' && standardKinds[String(context.kind)] !== undefined;
}

function isPrototypeOrClass(value: unknown): value is object {
  if (typeof value === 'function') return true;
  return typeof value === 'object' && value !== null && value.constructor?.prototype === value;
}

function readStandardSite(context: DecoratorContext): Site {
  const recordKey = context.metadata as object | undefined;
  if (!recordKey) {
    throw new TypeError(
      `The annotation on ${String(context.name)} got no decorator metadata. ` +
        'Compile with TypeScript 5.2 or later, or turn on experimentalDecorators.',
    );
  }
  if (context.kind === 'class') {
    return { kind: 'class', recordKey, static: false, private: false, className: context.name, context };
  }
  return {
    kind: standardKinds[context.kind]!,
    recordKey,
    // For a name such as 404, esbuild passes a number.
    member: typeof context.name === 'symbol' ? context.name : String(context.name),
    static: context.static,
    private: context.private,
    access: context.private ? context.access : undefined,
    context,
  };
}

function legacyKindOf(detail: unknown): Target {
  if (typeof detail === 'number') return 'parameter';
  const descriptor = detail as PropertyDescriptor | undefined;
  if (descriptor?.get ?? descriptor?.set) return 'accessor';
  return typeof descriptor?.value === 'function' ? 'method' : 'field';
}

/** Tells a legacy decorator's third argument from a third value, as in `@ValueSource(String, 'x', 1)`. */
function fitsMember(target: object, key: MemberName, detail: unknown): boolean {
  if (typeof detail === 'number') return Object.hasOwn(target, key);
  return detail === undefined || typeof detail === 'object';
}

/** Reads the arguments of a call. Gives nothing when they are not those of a decorator. */
export function readSite(args: readonly unknown[]): Site | undefined {
  const [target, givenKey, detail] = args;
  const key = typeof givenKey === 'number' && args.length === 3 ? String(givenKey) : givenKey;
  if (args.length === 2 && isStandardContext(key)) return readStandardSite(key);
  if (!isPrototypeOrClass(target)) return undefined;

  const owner = (typeof target === 'function' ? target : target.constructor) as AnyClass;
  const isMember = (typeof key === 'string' || typeof key === 'symbol') && fitsMember(target, key, detail);
  const isClass = args.length === 1 && owner === target;
  const isConstructorParameter = key === undefined && typeof detail === 'number';
  if (!isMember && !isClass && !isConstructorParameter) return undefined;
  return {
    kind: isClass ? 'class' : legacyKindOf(detail),
    recordKey: recordKeyOf(owner),
    member: isMember ? key : undefined,
    static: isMember && owner === target,
    private: false,
    parameterIndex: typeof detail === 'number' ? detail : undefined,
    className: owner.name,
  };
}

/**
 * A bare legacy `@A class X` and the call `A(X)` have the same arguments, and only the caller's name tells them apart.
 * Minifying hides that name, so this may decide nothing but whether to report misuse.
 */
export function isCalledAsLegacyDecorator(annotation: AnyFunction): boolean {
  const trace: { stack?: unknown } = {};
  // Source-map hooks drop or rename the frames of a compiler's helpers, so the raw call sites are read.
  const hook: unknown = Reflect.get(Error, 'prepareStackTrace');
  Reflect.set(Error, 'prepareStackTrace', (_: unknown, sites: unknown[]) => String(sites[0]));
  try {
    Error.captureStackTrace?.(trace, annotation);
    return /^[\w.]*(?:__decorate(?:Class)?|_ts_decorate|DecorateConstructor)[$\d]* /.test(String(trace.stack));
  } finally {
    Reflect.set(Error, 'prepareStackTrace', hook);
  }
}

export function describeSite(site: Site): string {
  const name = [site.className, site.member].flatMap((part) => (part ? [String(part)] : [])).join('.');
  if (site.kind !== 'parameter') return `the ${site.kind} ${name}`.trimEnd();
  return `parameter ${site.parameterIndex! + 1} of ${site.member ? name : `the constructor of ${name}`}`;
}
