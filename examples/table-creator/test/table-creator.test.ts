import { join } from 'node:path';
import { AutoClose, BeforeEach, expect, Test } from 'annot-test';
import initSqlJs, { type Database } from 'sql.js';
import { DBTable, SQLInteger } from '../src/annotations';
import { Club } from '../src/entities/club';
import { Member } from '../src/entities/member';
import { createTableSql } from '../src/mapping';
import { Repository } from '../src/repository';
import { createMissingTables } from '../src/schema';

const entities = join(import.meta.dirname, '../src/entities');
const sqlite = await initSqlJs();

const member = (fields: Partial<Member>): Member => Object.assign(new Member(), fields);

class MappingTest {
  @Test
  writesColumnsInTheOrderOfTheFields() {
    expect(createTableSql(Member)).toBe(
      'CREATE TABLE MEMBER (FIRSTNAME VARCHAR(30), LASTNAME VARCHAR(50), AGE INT, HANDLE VARCHAR(30) PRIMARY KEY)',
    );
  }

  @Test
  usesGivenNamesAndEveryConstraint() {
    expect(createTableSql(Club)).toBe('CREATE TABLE CLUB (ID INT PRIMARY KEY, CLUB_NAME VARCHAR(255) NOT NULL UNIQUE)');
  }

  @Test
  refusesWhatItCannotMap() {
    @DBTable
    class Empty {}
    @DBTable('two words')
    class Odd {
      @SQLInteger id = 0;
    }
    expect(() => createTableSql(Date)).toThrow('Mark it with @DBTable');
    expect(() => createTableSql(Empty)).toThrow('has no column');
    expect(() => createTableSql(Odd)).toThrow('no plain SQL name');
  }
}

class StartUpTest {
  @AutoClose database: Database = new sqlite.Database();

  @Test
  async createsEachTableOnce() {
    expect(await createMissingTables(this.database, entities)).toEqual([Club, Member].map(createTableSql));
    expect(await createMissingTables(this.database, entities)).toEqual([]);
  }

  @Test
  async leavesAnExistingTableAlone() {
    this.database.run('CREATE TABLE club (id INT); INSERT INTO club VALUES (7)');
    expect(await createMissingTables(this.database, entities)).toEqual([createTableSql(Member)]);
    expect(this.database.exec('SELECT id FROM club')[0]?.values).toEqual([[7]]);
  }
}

class RepositoryTest {
  @AutoClose database: Database = new sqlite.Database();
  members = new Repository(this.database, Member);

  @BeforeEach
  async startUp() {
    await createMissingTables(this.database, entities);
  }

  @Test
  readsBackWhatItSaved() {
    const saved = [member({ firstName: 'Ada', age: 36, handle: 'ada' }), member({ age: undefined, handle: 'ageless' })];
    saved.forEach((one) => this.members.save(one));
    expect(this.members.find()).toStrictEqual(saved);
    expect(this.members.find({ age: 36 })).toStrictEqual([saved[0]]);
    expect(this.members.find({ age: undefined })).toStrictEqual([saved[1]]);
  }

  @Test
  treatsQuotesAsData() {
    this.members.save(member({ lastName: "O'Neill", handle: 'on' }));
    expect(this.members.find({ lastName: "O'Neill" })).toHaveLength(1);
    expect(this.members.find({ lastName: "' OR '1' = '1" })).toEqual([]);
  }

  @Test
  isHeldToThePrimaryKey() {
    this.members.save(member({ handle: 'ada' }));
    expect(() => this.members.save(member({ handle: 'ada' }))).toThrow('UNIQUE constraint failed: MEMBER.HANDLE');
  }
}
