import { describeBook, Shelf } from './src/book';
import { describeCommunity, Riverbank } from './src/community';
import { dumpClass } from './src/dump';
import { Apple, describeFruit } from './src/fruit';
import { formatTable, OrderLine } from './src/table';

const sections = [
  describeFruit(Apple),
  [describeBook(Shelf), describeBook(Shelf, 'recommend')],
  [describeCommunity(Riverbank)],
  formatTable(OrderLine, [new OrderLine('Apples', 12, 0.5), new OrderLine('Figs', 100, 1.25)]),
  [...dumpClass(Apple), ...dumpClass(Shelf)],
];
console.log(sections.map((lines) => lines.join('\n')).join('\n\n'));
