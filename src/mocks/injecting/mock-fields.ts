import { membersOf, readMember, writeMember } from '../../annotations/declared-members';
import type { MemberRecord } from '../../annotations/records';
import { firstValuesIn } from '../../annotations/reflect';
import { findMemberFacts, moduleOf, type DeclaredType, type SourcedMember } from '../../annotations/source-facts';
import type { AnnotationType, AnyClass } from '../../annotations/types';
import type { TestContext } from '../../api/extension';
import { Captor, InjectMocks, Mock, MockModule, Spy } from './annotations';
import { RecordingCaptor } from '../matching/captor';
import { spyNamed } from '../making/create';
import { construct, injectMembers } from './inject';
import type { Offer } from './matching-slots';
import { mockModule } from '../making/mock-module';
import { createMock } from '../making/mock-object';
import { latest } from '../recording/mock-state';
import { shapeOfClass, shapeOfType } from '../making/shapes';

/** What each field held before it was first filled. A per-class instance is filled again for every test. */
const initialValues = new WeakMap<object, Map<MemberRecord, unknown>>();

class Field {
  readonly name: string;
  readonly source?: SourcedMember;
  private readonly owner: object;

  constructor(
    private readonly member: MemberRecord,
    readonly declaringClass: AnyClass,
    instance: object,
  ) {
    this.name = String(member.name);
    this.source = findMemberFacts(instance.constructor, member.name, member.static);
    this.owner = member.static ? declaringClass : instance;
  }

  get type(): DeclaredType | undefined {
    return this.source?.facts.type && this.source.module.resolveType(this.source.facts.type);
  }

  get initialValue(): unknown {
    const values = initialValues.get(this.owner) ?? new Map<MemberRecord, unknown>();
    initialValues.set(this.owner, values);
    if (!values.has(this.member)) values.set(this.member, readMember(this.member, this.owner));
    return values.get(this.member);
  }

  annotation<Values>(annotation: AnnotationType<Values>): Values | undefined {
    return firstValuesIn(this.member.uses, annotation);
  }

  fill<Value>(value: Value): Value {
    writeMember(this.member, this.owner, value);
    return value;
  }

  /** Says which field an error is about, and makes it point at that field if it is the runner's own. */
  blame(annotation: string, error: unknown, isOwn = true): unknown {
    if (!isOwn || !(error instanceof Error)) return error;
    const blamed = new Error(`@${annotation} ${this.name}: ${error.message}`);
    const place = this.source && `\n    at ${this.source.module.file}:${this.source.facts.line}:1`;
    return Object.assign(blamed, { stack: `Error: ${blamed.message}${place ?? ''}` });
  }
}

function replaceModule(field: Field, context: TestContext): void {
  const { specifier } = field.annotation(MockModule) ?? {};
  if (specifier === undefined) return;
  try {
    field.fill(mockModule(field.name, specifier, moduleOf(field.declaringClass)?.file, context));
  } catch (error) {
    throw field.blame('MockModule', error);
  }
}

function spyOn(field: Field, real: unknown): object {
  if (Object(real) === real) return spyNamed(field.name, real as object);
  throw field.blame(
    'Spy',
    new Error(`it has no object to wrap. Give it one, as in \`@Spy ${field.name} = new Thing()\`.`),
  );
}

function offerOf(field: Field): Offer[] {
  const { name } = field;
  const mocked = field.annotation(Mock);
  if (field.annotation(Captor)) field.fill(new RecordingCaptor(name));
  if (!mocked && (!field.annotation(Spy) || field.annotation(InjectMocks))) return [];
  const { type } = field;
  const value = mocked
    ? createMock(name, mocked.type ? shapeOfClass(mocked.type) : shapeOfType(type))
    : spyOn(field, field.initialValue);
  return [{ name, type, value: field.fill(value) }];
}

/** An error from the user's constructor or module has frames of its own, and is left as it is. */
function isThrownByRunner(error: unknown): boolean {
  const firstFrame = error instanceof Error ? /\n +at .*/.exec(error.stack ?? '')?.[0] : undefined;
  return firstFrame?.includes(__dirname) ?? false;
}

async function classToBuild(field: Field): Promise<AnyClass> {
  const given = field.annotation(InjectMocks)?.type;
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
function injectMocks(field: Field, type: AnyClass | undefined, offers: readonly Offer[]): void {
  try {
    const { instance, taken } = type
      ? construct(type, offers)
      : { instance: field.initialValue as object, taken: [] as Offer[] };
    injectMembers(instance, offers, taken);
    field.fill(field.annotation(Spy) ? spyOn(field, instance) : instance);
  } catch (error) {
    throw field.blame('InjectMocks', error, isThrownByRunner(error));
  }
}

/** Fills the fields of the test's instance, and of those around it, whose mocks a nested class can inject too. */
export async function fillMockFields(context: TestContext): Promise<void> {
  const levels = context.instances.map((instance) =>
    membersOf(instance.constructor).flatMap(({ record, declaringClass }) =>
      record.kind === 'field' ? [new Field(record, declaringClass, instance)] : [],
    ),
  );
  // Classes are loaded before modules are replaced, as they would be if the compiler had kept their imports.
  const classes = new Map<Field, AnyClass>();
  for (const field of levels.flat()) {
    if (field.annotation(InjectMocks) && !field.initialValue) classes.set(field, await classToBuild(field));
  }
  for (const field of levels.flat()) replaceModule(field, context);

  let offers: Offer[] = [];
  for (const fields of levels) {
    const own = fields.flatMap(offerOf);
    offers = [...own, ...offers.filter((outer) => !own.some(({ name }) => name === outer.name))];
    for (const field of fields) if (field.annotation(InjectMocks)) injectMocks(field, classes.get(field), offers);
  }
  latest.mock = undefined;
}
