import { membersOf, readMember, writeMember } from '../../annotations/declared-members';
import type { MemberRecord } from '../../annotations/records';
import { firstValuesIn } from '../../annotations/reflect';
import { findMemberFacts, type DeclaredType, type SourcedMember } from '../../annotations/source-facts';
import type { AnnotationType, AnyClass } from '../../annotations/types';
import type { MockOptions } from '../making/answers';
import type { PlainValues } from './inject';

/** What each of the mocks' annotations says. */
export interface FieldValues {
  Mock: MockOptions & { type?: AnyClass };
  Spy: object;
  Captor: object;
  InjectMocks: { type?: AnyClass; values?: PlainValues };
  MockModule: { specifier: string };
}

export type FieldAnnotations = { readonly [Name in keyof FieldValues]: AnnotationType<FieldValues[Name]> };

/** What each field held before it was first filled. A per-class instance is filled again for every test. */
const initialValues = new WeakMap<object, Map<MemberRecord, unknown>>();

export class Field {
  readonly name: string;
  readonly source?: SourcedMember;
  private readonly owner: object;

  constructor(
    readonly member: MemberRecord,
    readonly declaringClass: AnyClass,
    /** The class that is being tested, and its instance unless the field is static. */
    testClass: object,
    instance: object | undefined,
    private readonly annotations: FieldAnnotations,
  ) {
    this.name = String(member.name);
    this.source = findMemberFacts(testClass, member.name, member.static);
    this.owner = member.static ? declaringClass : instance!;
  }

  get type(): DeclaredType | undefined {
    return this.source?.facts.type && this.source.module.resolveType(this.source.facts.type);
  }

  get currentValue(): unknown {
    return readMember(this.member, this.owner);
  }

  get initialValue(): unknown {
    const values = initialValues.get(this.owner) ?? new Map<MemberRecord, unknown>();
    initialValues.set(this.owner, values);
    if (!values.has(this.member)) values.set(this.member, this.currentValue);
    return values.get(this.member);
  }

  annotation<Name extends keyof FieldValues>(name: Name): FieldValues[Name] | undefined {
    return firstValuesIn(this.member.uses, this.annotations[name]);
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

/** Without an instance, only the static fields. */
export function fieldsOf(testClass: object, instance: object | undefined, annotations: FieldAnnotations): Field[] {
  return membersOf(testClass)
    .filter(({ record }) => record.kind === 'field' && (record.static || instance))
    .map(({ record, declaringClass }) => new Field(record, declaringClass, testClass, instance, annotations));
}
