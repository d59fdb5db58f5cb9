import { getAnnotatedMembers, getAnnotation, type AnnotatedMember } from 'annot-test/annotations';
import { DBTable, SQLInteger, SQLString } from './annotations';

export type Entity<Instance extends object = object> = new () => Instance;

interface ColumnOptions {
  name: string;
  constraints: { primaryKey: boolean; allowNull: boolean; unique: boolean };
}

export interface Column {
  name: string;
  /** The type and the constraints, as in `VARCHAR(30) PRIMARY KEY`. */
  definition: string;
  field: AnnotatedMember<unknown>;
}

export interface Table {
  name: string;
  columns: Column[];
}

/** Names cannot be bound as parameters, so only plain ones are let into a statement. */
function sqlName(name: string): string {
  if (!/^[a-z_]\w*$/i.test(name)) throw new Error(`'${name}' is no plain SQL name. Use letters, digits and _.`);
  return name.toUpperCase();
}

function columnOf(field: AnnotatedMember<unknown>, type: string, { name, constraints }: ColumnOptions): Column {
  const words = [type];
  if (!constraints.allowNull) words.push('NOT NULL');
  if (constraints.primaryKey) words.push('PRIMARY KEY');
  if (constraints.unique) words.push('UNIQUE');
  return { name: sqlName(name || String(field.name)), definition: words.join(' '), field };
}

export function tableOf(entity: Entity): Table {
  const table = getAnnotation(DBTable, entity);
  if (!table) throw new Error(`${entity.name} is no entity. Mark it with @DBTable.`);

  const columns = getAnnotatedMembers(entity).flatMap((field) => {
    const text = getAnnotation(SQLString, entity, field.name);
    if (text) return columnOf(field, `VARCHAR(${text.value})`, text);
    const integer = getAnnotation(SQLInteger, entity, field.name);
    return integer ? columnOf(field, 'INT', integer) : [];
  });
  if (columns.length === 0) throw new Error(`${entity.name} has no column. Add @SQLString or @SQLInteger to a field.`);
  return { name: sqlName(table.value || entity.name), columns };
}

export function createTableSql(entity: Entity): string {
  const { name, columns } = tableOf(entity);
  return `CREATE TABLE ${name} (${columns.map((column) => `${column.name} ${column.definition}`).join(', ')})`;
}
