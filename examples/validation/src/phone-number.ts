import { defineAnnotation } from 'annot-test/annotations';
import { Constraint } from './constraint';

/** Accepts 7 to 15 digits, in groups that single spaces or hyphens divide, with an optional `+` in front. */
export function isPhoneNumber(value: unknown): boolean {
  return typeof value === 'string' && /^\+?\d([ -]?\d){6,14}$/.test(value);
}

export const PhoneNumber = defineAnnotation('PhoneNumber', {
  targets: ['field'],
  defaults: { message: 'is not a phone number', optional: false },
  composes: ({ message, optional }) => [
    Constraint({ message, validatedBy: (value) => (optional && value === undefined) || isPhoneNumber(value) }),
  ],
});
