import { closerOf } from '../api/closing';
import type { Extension, ExtensionContext, Store } from '../api/extension';
import { ExtendWith } from '../api/marks/structure';
import { defineTestAnnotation, demand, type Marker } from '../api/marks/test-annotation';
import { boundFieldsOf, type BoundField } from './fields';

type Closable = BoundField<{ method?: string }>;

function closeField({ name, values: { method }, read }: Closable): unknown {
  const resource = read();
  if (resource === undefined || resource === null) return undefined;
  const close = method ? closerOf(resource, [method]) : (closerOf(resource) ?? closerOf(resource, ['dispose']));
  if (close) return close();
  throw new TypeError(
    `@AutoClose cannot close ${name}, which has no ${method ?? 'close'}() method. ` +
      "Name the method that closes it, as in @AutoClose('stop').",
  );
}

/** By the store that lives as long as the fields do: a test's, or a class's for static fields and shared instances. */
const openFields = new WeakMap<Store, readonly Closable[]>();
const closedFields = new WeakSet<Closable>();

function closeOnce(field: Closable): unknown {
  if (closedFields.has(field)) return undefined;
  closedFields.add(field);
  return closeField(field);
}

function scheduleClosing({ store }: ExtensionContext): void {
  for (const field of openFields.get(store) ?? []) store.onClose(() => closeOnce(field));
}

function watchFields(holder: object, context: ExtensionContext): void {
  const { store } = context;
  openFields.set(store, [...(openFields.get(store) ?? []), ...boundFieldsOf(AutoClose, holder)]);
  scheduleClosing(context);
}

// Closing is scheduled at once, in case set-up fails, and again at the end, so that it comes before other clean-up:
// a database must be closed before its @TempDir goes.
const autoClosing: Extension = {
  prepareInstance: watchFields,
  afterEach: scheduleClosing,
  afterAll(context) {
    const ofInstances = openFields.get(context.store) ?? [];
    openFields.set(context.store, [...boundFieldsOf(AutoClose, context.testClass), ...ofInstances]);
    scheduleClosing(context);
  },
};

/**
 * Closes a field's value after the after-hooks, last field first. It calls the named method, or else the first of
 * `[Symbol.asyncDispose]()`, `[Symbol.dispose]()`, `close()` and `dispose()` that the value has.
 */
export const AutoClose: Marker<'field', { method?: string }, [method?: string]> = defineTestAnnotation('AutoClose', {
  targets: ['field'],
  read(method?: string) {
    const isName = method === undefined || (typeof method === 'string' && method !== '');
    demand(isName, "takes the name of a method, as in @AutoClose('stop').");
    return { method };
  },
  composes: () => [ExtendWith(autoClosing)],
});
