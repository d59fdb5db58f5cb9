import type { Mismatch } from './changes';

const OBSTACLES = {
  repeated: 'This call ran before with another value, and an inline snapshot holds only one. Use toMatchSnapshot().',
  varying: 'An earlier repetition of this test had the other value. Keep what varies out of the snapshot.',
  'shared title':
    'Tests of one title share the numbers of their snapshots, and another test of this title did not run to its end.\n' +
    'So nothing was written. Run them all, or give each its own title.',
  'outside a test':
    'A snapshot outside any test is numbered after the test before it, which did not run to its end in its usual place.\n' +
    'So nothing was written. Run the whole file in its order, or take the snapshot in a test.',
};

export function remedyFor({ expected, obstacle }: Mismatch): string {
  if (expected !== undefined)
    return obstacle ? OBSTACLES[obstacle] : 'If the change is right, update the snapshot with -u.';
  if (obstacle) return `No snapshot holds this value.\n${OBSTACLES[obstacle]}`;
  return 'There is no such snapshot, and none is written on CI. Run the test locally, and commit the snapshot.';
}
