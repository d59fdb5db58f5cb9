import type { Database, SqlValue } from 'sql.js';
import { tableOf, type Column, type Entity, type Table } from './mapping';

/** Saves and reads the objects of one entity. Every value travels as a bound parameter. */
export class Repository<Instance extends object> {
  private readonly table: Table;
  private readonly columnList: string;

  constructor(
    private readonly database: Database,
    private readonly entity: Entity<Instance>,
  ) {
    this.table = tableOf(entity);
    this.columnList = this.table.columns.map(({ name }) => name).join(', ');
  }

  save(instance: Instance): void {
    const values = this.table.columns.map(({ field }) => (field.get(instance) ?? null) as SqlValue);
    const placeholders = values.map(() => '?').join(', ');
    this.database.run(`INSERT INTO ${this.table.name} (${this.columnList}) VALUES (${placeholders})`, values);
  }

  /** The objects whose fields equal those of `example`; without one, all of them. */
  find(example: Partial<Instance> = {}): Instance[] {
    const conditions = Object.keys(example).map((field) => `${this.columnFor(field).name} IS ?`);
    const where = conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : '';
    const values = Object.values(example).map((value) => (value ?? null) as SqlValue);
    const [result] = this.database.exec(`SELECT ${this.columnList} FROM ${this.table.name}${where}`, values);
    return (result?.values ?? []).map((row) => this.instanceFrom(row));
  }

  private columnFor(fieldName: string): Column {
    const column = this.table.columns.find(({ field }) => field.name === fieldName);
    if (!column) throw new Error(`${this.entity.name}.${fieldName} is not mapped to a column.`);
    return column;
  }

  private instanceFrom(row: SqlValue[]): Instance {
    const instance = new this.entity();
    this.table.columns.forEach(({ field }, index) => field.set(instance, row[index] ?? undefined));
    return instance;
  }
}
