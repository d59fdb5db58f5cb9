import { Tag, Test } from 'annot-test';
import { defineAnnotation } from 'annot-test/annotations';

/** Marks a method that passes unless it throws. To the runner it is a test with the tag `check`. */
export const Check = defineAnnotation('Check', { targets: ['method'], composes: [Test, Tag('check')] });
