import { defineAnnotation } from 'annot-test/annotations';

// With source retention, each use is checked, but reflection does not see it: only the processors do.

/** Asks for an interface of the class's public methods, under this name. */
export const ExtractInterface = defineAnnotation('ExtractInterface', {
  targets: ['class'],
  retention: 'source',
  defaults: { value: '' },
  required: ['value'],
});

/** Asks for a `toString()` that shows the class's fields. */
export const ToString = defineAnnotation('ToString', { targets: ['class'], retention: 'source' });

/** Leaves a field out of the generated `toString()`. */
export const Hidden = defineAnnotation('Hidden', { targets: ['field'], retention: 'source' });
