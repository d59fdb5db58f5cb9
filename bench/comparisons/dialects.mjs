import { cartSuite } from '../suites.mjs';

/** The main suite as classes and in other runners' spellings, all run by annot-test. */
export default ({ folder, contender, everyone, chosen }) => {
  const classes = cartSuite(folder('dialects-classes'), 200, ['annot']);
  const described = cartSuite(folder('dialects-jest'), 200, ['annot'], { annot: 'jest' });
  const forVitest = cartSuite(folder('dialects-vitest'), 200, ['annot', 'vitest'], { annot: 'vitest' });
  return {
    title: "200 files, 5,000 tests, as classes and in Jest's and Vitest's spelling",
    contenders: {
      classes: contender('annot', classes, { label: 'classes' }),
      described: contender('annot', described, { label: "Jest's spelling" }),
      spelled: contender('annot', forVitest, { label: "Vitest's spelling" }),
      ...everyone(forVitest, chosen('vitest'), { label: '--no-isolate', flags: ['--no-isolate'] }),
    },
    ratios: [
      ['described', 'classes', 1.5],
      ['spelled', 'classes', 1.5],
      ['spelled', 'vitest', 1],
    ],
  };
};
