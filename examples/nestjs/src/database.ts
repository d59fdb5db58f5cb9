import { Inject, Injectable, Module, type OnModuleDestroy } from '@nestjs/common';
import { Pool, type QueryResultRow } from 'pg';

export const DATABASE_URL = Symbol('DATABASE_URL');

export const SCHEMA = 'CREATE TABLE users (id serial PRIMARY KEY, email text NOT NULL UNIQUE)';

@Injectable()
export class Database implements OnModuleDestroy {
  private readonly pool: Pool;

  constructor(@Inject(DATABASE_URL) connectionString: string) {
    this.pool = new Pool({ connectionString });
  }

  async query<Row extends QueryResultRow>(sql: string, values?: unknown[]): Promise<Row[]> {
    return (await this.pool.query<Row>(sql, values)).rows;
  }

  onModuleDestroy(): Promise<void> {
    return this.pool.end();
  }
}

@Module({
  providers: [Database, { provide: DATABASE_URL, useFactory: () => process.env.DATABASE_URL }],
  exports: [Database],
})
export class DatabaseModule {}
