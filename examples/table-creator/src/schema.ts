import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isAnnotationPresent } from 'annot-test/annotations';
import type { Database } from 'sql.js';
import { DBTable } from './annotations';
import { createTableSql, tableOf, type Entity } from './mapping';

function isEntity(value: unknown): value is Entity {
  return typeof value === 'function' && isAnnotationPresent(DBTable, value);
}

/** The `@DBTable` classes that the modules of a folder export. */
export async function scanEntities(folder: string): Promise<Entity[]> {
  const files = readdirSync(folder).filter((file) => /(?<!\.d)\.[jt]s$/.test(file));
  const modules: object[] = await Promise.all(
    files.sort().map((file) => import(pathToFileURL(join(folder, file)).href)),
  );
  return [...new Set(modules.flatMap(Object.values).filter(isEntity))];
}

/** Call this at start-up. It leaves existing tables alone, and returns the statements that it ran. */
export async function createMissingTables(database: Database, folder: string): Promise<string[]> {
  const lookUp = "SELECT 1 FROM sqlite_master WHERE type = 'table' AND upper(name) = ?";
  const missing = (await scanEntities(folder)).filter(
    (entity) => database.exec(lookUp, [tableOf(entity).name]).length === 0,
  );
  const statements = missing.map(createTableSql);
  for (const statement of statements) database.run(statement);
  return statements;
}
