import { defineAnnotation } from 'annot-test/annotations';

/** Maps a class to a table. The table is named after the class, unless a name is given. */
export const DBTable = defineAnnotation('DBTable', { targets: ['class'], defaults: { value: '' } });

export const Constraints = defineAnnotation('Constraints', {
  targets: ['field'],
  defaults: { primaryKey: false, allowNull: true, unique: false },
});

/** A text column. `value` is its length. */
export const SQLString = defineAnnotation('SQLString', {
  targets: ['field'],
  defaults: { value: 255, name: '', constraints: Constraints() },
});

export const SQLInteger = defineAnnotation('SQLInteger', {
  targets: ['field'],
  defaults: { name: '', constraints: Constraints() },
});
