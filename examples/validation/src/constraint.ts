import { defineAnnotation, getAnnotatedMembers, getAnnotationsByType } from 'annot-test/annotations';

export type Validator = (value: unknown) => boolean;

interface Rule {
  validatedBy: Validator;
  message: string;
}

/** What `validate` looks for. An annotation becomes a constraint by composing it. */
export const Constraint = defineAnnotation<Rule, 'field', keyof Rule>('Constraint', {
  targets: ['field'],
  repeatable: true,
  required: ['validatedBy', 'message'],
});

export interface Violation {
  field: string;
  message: string;
}

export function validate(object: object): Violation[] {
  const type = object.constructor;
  return getAnnotatedMembers(Constraint, type).flatMap((field) =>
    getAnnotationsByType(Constraint, type, field.name)
      .filter(({ validatedBy }) => !validatedBy(field.get(object)))
      .map(({ message }) => ({ field: String(field.name), message })),
  );
}
