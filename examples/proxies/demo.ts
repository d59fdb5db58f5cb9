import { Warehouse } from './src/inventory';
import { LoggingInventory, withLogging } from './src/logging';
import { Pager } from './src/pager';

const warehouse = new Warehouse();
new LoggingInventory(warehouse, (line) => console.log(`hand-written: ${line}`)).add('bolt', 5);
withLogging(warehouse, (line) => console.log(`dynamic: ${line}`)).take('bolt', 2);

const pager = new Pager();
for (const message of ['one', 'two', 'three']) {
  try {
    pager.send(message);
    console.log(`Sent ${message}.`);
  } catch (error) {
    console.log(String(error));
  }
}
