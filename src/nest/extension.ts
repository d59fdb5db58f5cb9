import { lineageOf } from '../annotations/records';
import { getAnnotation } from '../annotations/reflect';
import { moduleOf } from '../annotations/source-facts';
import type { AnnotationType, AnyClass } from '../annotations/types';
import type { Extension, ExtensionContext } from '../api/extension';
import { isolateClassMocks, openClassMocks } from '../mocks/injecting/class-mocks';
import { Application, type Blueprint } from './application';
import { nestFieldsOf, type FieldValues, type NestField } from './fields';
import type { NestTestOptions } from './options';
import { ProviderMocks } from './provider-mocks';

interface Annotations {
  readonly NestTest: AnnotationType<NestTestOptions>;
  readonly Autowired: AnnotationType<FieldValues>;
  readonly MockProvider: AnnotationType<FieldValues>;
}

/** What a class asks for, together with the classes around it. */
interface Slice {
  readonly blueprint?: Blueprint;
  readonly wired: readonly NestField[];
  readonly mocked: readonly NestField[];
  /** The application that serves the whole class, if one does. */
  shared?: Application;
}

const SLICE = Symbol('nest slice');
const CLASS_INSTANCES = Symbol('per-class instances');

function blueprintOf({ testClass, file }: ExtensionContext, { NestTest }: Annotations): Blueprint | undefined {
  const options = getAnnotation(NestTest, testClass);
  const declarer = lineageOf(testClass).findLast((type) => getAnnotation(NestTest, type as AnyClass) === options);
  return options && { options, file: moduleOf(declarer!)?.file ?? file };
}

/** The fields get their earlier values back, since a nested class may fill those of the class around it. */
async function fill(
  fields: readonly NestField[],
  application: Application,
  { store }: ExtensionContext,
  instances: readonly object[],
): Promise<void> {
  for (const field of fields) {
    const { member, testClass } = field;
    const owner = member.static ? member.declaringClass : instances.find((one) => one instanceof testClass);
    if (!owner) continue;
    const earlier = member.get(owner);
    member.set(owner, await application.valueFor(field));
    if (earlier !== undefined) store.onClose(() => member.set(owner, earlier));
  }
}

async function start(slice: Slice, context: ExtensionContext, instances: readonly object[]): Promise<Application> {
  const { blueprint, wired, mocked } = slice;
  if (!blueprint) throw [...wired, ...mocked][0]!.error('its class has no @NestTest({ imports: [...] }). Add one.');
  const application = new Application(blueprint, new ProviderMocks(context.settings));
  for (const field of mocked) await application.mocks.add(field);
  await fill(mocked, application, context, instances);
  await application.start(context, instances.at(-1));
  await fill(wired, application, context, instances);
  return application;
}

export function createNestExtension(annotations: Annotations): Extension {
  return {
    // The application may read what other extensions prepare: variables, resources, folders and mocked modules.
    innermost: true,

    prepareInstance(instance, { methodName, store }) {
      if (methodName === undefined) store.set(CLASS_INSTANCES, [...(store.get<[]>(CLASS_INSTANCES) ?? []), instance]);
    },

    async beforeAll(context) {
      const { testClass, store } = context;
      const outer = store.get<Slice>(SLICE);
      const blueprint = blueprintOf(context, annotations);
      const mocked = nestFieldsOf(annotations.MockProvider, testClass);
      const slice: Slice = {
        blueprint: blueprint ?? outer?.blueprint,
        wired: [...(outer?.wired ?? []), ...nestFieldsOf(annotations.Autowired, testClass)],
        mocked: [...(outer?.mocked ?? []), ...mocked],
      };
      store.set(SLICE, slice);

      const instances = store.get<object[]>(CLASS_INSTANCES) ?? [];
      if (instances.length === 0 && ![...slice.wired, ...slice.mocked].some(({ member }) => member.static)) return;
      if (outer?.shared && !blueprint && mocked.length === 0) {
        slice.shared = outer.shared;
        await fill(slice.wired, slice.shared, context, instances);
      } else slice.shared = await start(slice, context, instances);
      const classMocks = openClassMocks(store);
      for (const mock of slice.shared.mocks.byToken.values()) classMocks.set(mock, mock);
    },

    // Tests that overlap would see each other's stubs and calls.
    runsAlone: ({ classStore }) => Boolean(classStore.get<Slice>(SLICE)?.shared?.mocks.byToken.size),

    prepareTest: isolateClassMocks,

    async beforeEach(context) {
      const slice = context.classStore.get<Slice>(SLICE)!;
      if (slice.shared) await fill([...slice.mocked, ...slice.wired], slice.shared, context, context.instances);
      else await start(slice, context, context.instances);
    },
  };
}
