import { writtenSuite } from '../written-suite.mjs';

const source = `import { Execution, RepeatedTest } from 'annot-test';
@Execution('concurrent', { limit: 20 })
class WaitingTest {
  @RepeatedTest(100) async waits() { await new Promise((done) => setTimeout(done, 100)); }
}`;

export default ({ folder, contender }) => ({
  title: '100 concurrent tests that each wait 100 ms, 20 at a time',
  contenders: {
    annot: contender('annot', writtenSuite(folder('concurrency'), { source, fileCount: 1, testsPerFile: 100 })),
    target: { name: 'the target of one second', measure: () => ({ ms: 1000 }) },
  },
  ratios: [['annot', 'target', 1]],
});
