import { definitionOf } from './definition';
import { checkArguments, type Invocation } from './proxy';
import { lineageOf, recordKeyOf } from './records';
import type { Site } from './site';
import type { AnnotationType, AnnotationUse, AnyFunction, MemberName } from './types';

export interface InterceptedCall<Values> extends Invocation<object> {
  /** The values of the annotation on this method. */
  readonly values: Values;
}

type Around = (call: InterceptedCall<unknown>) => unknown;

/** One annotation on one method. */
interface Layer {
  readonly name: MemberName;
  readonly use: AnnotationUse;
  /** Decorators are applied from the bottom up, so a higher rank is further out. */
  readonly rank: number;
}

/** A method that was annotated before anything intercepted its annotation. */
interface WaitingMethod {
  readonly holder: WeakRef<object>;
  readonly layer: Layer;
}

const interceptors = new WeakMap<AnnotationType, Around[]>();
const waiting = new WeakMap<AnnotationType, WaitingMethod[]>();
const wrappers = new WeakMap<AnyFunction, { readonly inner: AnyFunction; readonly layer: Layer }>();
let ranks = 0;

/** Puts a layer beneath those that stand above it in the source, whichever was intercepted first. */
function wrap(method: AnyFunction, layer: Layer): AnyFunction {
  const outer = wrappers.get(method);
  if (outer && outer.layer.rank > layer.rank) return wrap(wrap(outer.inner, layer), outer.layer);

  const { name, use } = layer;
  const { values } = use;
  // A proxy keeps the method's name, length and properties.
  const wrapper = new Proxy(method, {
    apply(_, target: object, firstArgs: unknown[]) {
      const chain = interceptors.get(use.annotation) ?? [];
      const callFrom = (index: number, args: unknown[]): unknown => {
        const around = chain[index];
        if (!around) return method.apply(target, args);
        return around({
          target,
          name,
          args,
          values,
          proceed: (next = args) => callFrom(index + 1, checkArguments(next)),
        });
      };
      return callFrom(0, firstArgs);
    },
  });
  wrappers.set(wrapper, { inner: method, layer });
  return wrapper;
}

function wrapInPlace({ holder, layer }: WaitingMethod): void {
  const owner = holder.deref();
  const method: unknown = owner && Reflect.get(owner, layer.name);
  if (typeof method !== 'function') return;
  const value = wrap(method as AnyFunction, layer);
  Object.defineProperty(owner, layer.name, { value, writable: true, configurable: true });
}

function wrapWhenIntercepted(holder: object, layer: Layer): void {
  const { annotation } = layer.use;
  const method = { holder: new WeakRef(holder), layer };
  if (interceptors.has(annotation)) wrapInPlace(method);
  else if (waiting.has(annotation)) waiting.get(annotation)!.push(method);
  else waiting.set(annotation, [method]);
}

/** A standard decorator learns its class only when the class is finished or first constructed. */
function whenHolderIsKnown(site: Site, args: readonly unknown[], use: (holder: object) => void): void {
  if (!site.context) return use(args[0] as object);
  let known = false;
  site.context.addInitializer(function (this: unknown) {
    if (known) return;
    known = true;
    const type = site.static ? (this as object) : (this as object).constructor;
    const declaring = lineageOf(type).find((candidate) => recordKeyOf(candidate) === site.recordKey) ?? type;
    use(site.static ? declaring : (declaring as { prototype: object }).prototype);
  });
}

/**
 * Gives what a method decorator should return. A method is replaced only once something intercepts it, because other
 * libraries key their metadata by the function itself. A `#private` one cannot be reached later, so it always is.
 */
export function offerForInterception(uses: readonly AnnotationUse[], site: Site, args: readonly unknown[]): unknown {
  const name = site.member!;
  const descriptor = site.context ? undefined : (args[2] as PropertyDescriptor);
  const original = (descriptor ? descriptor.value : args[0]) as AnyFunction;
  let method = original;
  for (const use of [...uses].reverse()) {
    if (definitionOf(use.annotation).defersProblems) continue;
    const layer = { name, use, rank: ++ranks };
    if (site.private || interceptors.has(use.annotation)) method = wrap(method, layer);
    else whenHolderIsKnown(site, args, (holder) => wrapWhenIntercepted(holder, layer));
  }
  if (method === original) return undefined;
  return descriptor ? { ...descriptor, value: method } : method;
}

/**
 * Runs `around` in place of every method that carries the annotation, in classes defined before or after this call.
 * Returns a function that stops it.
 *
 * @example
 * intercept(Logged, (call) => {
 *   console.log(call.name, call.args);
 *   return call.proceed();
 * });
 */
export function intercept<Values>(
  annotation: AnnotationType<Values>,
  around: (call: InterceptedCall<Values>) => unknown,
): () => void {
  const { annotation: key, name, targets, retained, defersProblems } = definitionOf(annotation);
  if (!targets.includes('method') || !retained || defersProblems) {
    throw new TypeError(`@${name} cannot be intercepted. Use a method annotation of your own with runtime retention.`);
  }
  if (typeof around !== 'function') throw new TypeError(`intercept(${name}, around) needs a function as around.`);

  const entry: Around = (call) => around(call as InterceptedCall<Values>);
  interceptors.set(key, [...(interceptors.get(key) ?? []), entry]);
  waiting.get(key)?.forEach(wrapInPlace);
  waiting.delete(key);
  return () => {
    const others = interceptors.get(key)!.filter((other) => other !== entry);
    interceptors.set(key, others);
  };
}
