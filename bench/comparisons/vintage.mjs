import { cartSuite } from '../suites.mjs';

/** The main suite as classes, and in Jest's spelling, both run by annot-test. */
export default ({ folder, contender }) => {
  const classes = cartSuite(folder('vintage-classes'), 200, ['annot']);
  const described = cartSuite(folder('vintage-described'), 200, ['annot'], { annot: 'jest' });
  return {
    title: '200 files, 5,000 tests, as classes and as describe and it',
    contenders: {
      classes: contender('annot', classes, { label: 'classes' }),
      described: contender('annot', described, { label: 'describe and it' }),
    },
    ratios: [['described', 'classes', 1.5]],
  };
};
