import { relative, sep } from 'node:path';
import { moduleOf } from '../../annotations/source-facts';
import type { AnyClass } from '../../annotations/types';
import type { ExtensionContext, TestContext } from '../../api/extension';
import { spyNamed } from '../making/create';
import { mockModule } from '../making/mock-module';
import { createMock } from '../making/mock-object';
import { shapeOfClass, shapeOfType } from '../making/shapes';
import { RecordingCaptor } from '../matching/captor';
import { latest } from '../recording/mock-state';
import { classMocksIn, openClassMocks } from './class-mocks';
import { fieldsOf, type Field, type FieldAnnotations } from './field';
import { construct, injectMembers, type Built } from './inject';
import type { Offer } from './matching-slots';

function replaceModule(field: Field, context: TestContext): void {
  const { specifier } = field.annotation('MockModule') ?? {};
  if (specifier === undefined) return;
  try {
    const from = moduleOf(field.declaringClass)?.file;
    field.fill(
      mockModule(
        { name: field.name, specifier, from, returnOf: (name) => shapeOfType(field.type).returnOf?.(name) },
        context,
      ),
    );
  } catch (error) {
    throw field.blame('MockModule', error);
  }
}

function spyInField(field: Field, real: unknown): object {
  if (Object(real) === real) return spyNamed(field.name, real as object);
  throw field.blame(
    'Spy',
    new Error(`it has no object to wrap. Give it one, as in \`@Spy ${field.name} = new Thing()\`.`),
  );
}

function isOffered(field: Field): boolean {
  return Boolean(field.annotation('Mock') ?? (field.annotation('Spy') && !field.annotation('InjectMocks')));
}

function mockFor(field: Field, { settings }: ExtensionContext): object {
  const mocked = field.annotation('Mock');
  if (!mocked) return spyInField(field, field.initialValue);
  const declared = shapeOfType(field.type);
  const answers = mocked.answers ?? settings.mockAnswers ?? 'undefined';
  return createMock(field.name, mocked.type ? shapeOfClass(mocked.type, declared) : declared, answers);
}

function offerOf(field: Field, context: TestContext): Offer[] {
  const { name } = field;
  if (field.annotation('Captor')) field.fill(new RecordingCaptor(name));
  if (!isOffered(field)) return [];
  const value = classMocksIn(context.classStore)?.get(field.member) ?? mockFor(field, context);
  return [{ name, type: field.type, value: field.fill(value) }];
}

/** An error from the user's constructor or module has frames of its own, and is left as it is. */
function isThrownByRunner(error: unknown): boolean {
  const firstFrame = error instanceof Error ? /\n +at .*/.exec(error.stack ?? '')?.[0] : undefined;
  return firstFrame?.includes(__dirname) ?? false;
}

async function classToBuild(field: Field): Promise<AnyClass> {
  const given = field.annotation('InjectMocks')?.type;
  if (given) return given;
  try {
    const written = field.source?.facts.type;
    if (written) return (await field.source!.module.loadClass(written)) as AnyClass;
    throw new Error('it has no declared type. Declare one, or name the class: @InjectMocks(OrderService).');
  } catch (error) {
    throw field.blame('InjectMocks', error, isThrownByRunner(error));
  }
}

/** Without `type`, the field has an object of its own, whose members are filled. */
function injectMocks(field: Field, type: AnyClass | undefined, offers: readonly Offer[], context: TestContext): void {
  const { values = {} } = field.annotation('InjectMocks')!;
  const warn = (message: string): void => {
    const { module, facts } = field.source ?? {};
    const place = module ? `${relative(context.settings.root, module.file).replaceAll(sep, '/')}:${facts!.line}  ` : '';
    context.warn(`${place}@InjectMocks ${field.name}: ${message}`);
  };
  try {
    const built: Built = type
      ? construct(type, offers, values, warn)
      : { instance: field.initialValue as object, taken: [], valuesLeft: values, givenValues: [], parameterNames: [] };
    injectMembers(built, offers, warn);
    field.fill(field.annotation('Spy') ? spyInField(field, built.instance) : built.instance);
  } catch (error) {
    throw field.blame('InjectMocks', error, isThrownByRunner(error));
  }
}

/** Gives each static `@Mock` and `@Spy` the one object that it holds until the class is done. */
export function fillStaticFields(context: ExtensionContext, annotations: FieldAnnotations): void {
  const fields = fieldsOf(context.testClass, undefined, annotations).filter(isOffered);
  if (fields.length === 0 && !classMocksIn(context.classStore)) return;
  const mocks = openClassMocks(context.classStore);
  // A spy's object may be assigned in @BeforeAll, in which case each test wraps it.
  for (const field of fields.filter((one) => one.annotation('Mock') ?? one.currentValue)) {
    if (!mocks.has(field.member)) mocks.set(field.member, mockFor(field, context));
    field.fill(mocks.get(field.member));
  }
}

/** Fills the fields of the test's instance, and of those around it, whose mocks a nested class can inject too. */
export async function fillMockFields(context: TestContext, annotations: FieldAnnotations): Promise<void> {
  const levels = context.instances.map((instance) => fieldsOf(instance.constructor, instance, annotations));
  // Classes are loaded before modules are replaced, as they would be if the compiler had kept their imports.
  const classes = new Map<Field, AnyClass>();
  for (const field of levels.flat()) {
    if (field.annotation('InjectMocks') && !field.initialValue) classes.set(field, await classToBuild(field));
  }
  for (const field of levels.flat()) replaceModule(field, context);

  let offers: Offer[] = [];
  for (const fields of levels) {
    const own = fields.flatMap((field) => offerOf(field, context));
    offers = [...own, ...offers.filter((outer) => !own.some(({ name }) => name === outer.name))];
    for (const field of fields)
      if (field.annotation('InjectMocks')) injectMocks(field, classes.get(field), offers, context);
  }
  latest.mock = undefined;
}
