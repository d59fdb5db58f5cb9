import { join } from 'node:path';
import initSqlJs from 'sql.js';
import { Member } from './src/entities/member';
import { Repository } from './src/repository';
import { createMissingTables } from './src/schema';

const entities = join(import.meta.dirname, 'src/entities');
const database = new (await initSqlJs()).Database();

for (const statement of await createMissingTables(database, entities)) console.log(statement);
console.log(`A second start creates ${(await createMissingTables(database, entities)).length} tables.`);

const members = new Repository(database, Member);
members.save(Object.assign(new Member(), { firstName: 'Ada', lastName: "O'Neill", age: 36, handle: 'ada' }));
console.log(members.find({ handle: 'ada' })[0]);
database.close();
