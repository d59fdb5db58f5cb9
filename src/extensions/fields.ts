import { getAnnotatedMembers } from '../annotations/reflect';
import type { AnnotationType, AnyClass } from '../annotations/types';

/** An annotated field, together with the instance or class that holds it. */
export interface BoundField<Values> {
  readonly name: string;
  readonly values: Values;
  read(): unknown;
  write(value: unknown): void;
}

/** The static fields of a class, or the instance fields of an instance, in declaration order. */
export function boundFieldsOf<Values>(annotation: AnnotationType<Values>, holder: object): BoundField<Values>[] {
  const isClass = typeof holder === 'function';
  return getAnnotatedMembers(annotation, (isClass ? holder : holder.constructor) as AnyClass)
    .filter((member) => member.kind === 'field' && member.static === isClass)
    .map((member) => {
      // A static field can have been assigned through a subclass, which gives the subclass a copy of its own.
      const owner = (): object => (!isClass || Object.hasOwn(holder, member.name) ? holder : member.declaringClass);
      return {
        name: String(member.name),
        values: member.values,
        read: () => member.get(owner()),
        write: (value) => member.set(owner(), value),
      };
    });
}
