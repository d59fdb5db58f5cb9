import type { TestingModuleBuilder } from '@nestjs/testing';
import { BeforeEach, ResourceLock, Shared } from 'annot-test';
import { Autowired } from 'annot-test/nest';
import { Database, DATABASE_URL } from '../../src/database';
import { postgres } from './postgres';

/** Each test starts with an empty table, which no other class touches meanwhile. */
@ResourceLock('users')
export abstract class WithDatabase {
  @Shared(postgres) postgres!: { url: string };
  @Autowired database!: Database;

  @BeforeEach
  async emptyTheTable() {
    await this.database.query('TRUNCATE users RESTART IDENTITY');
  }
}

export function useTestDatabase(builder: TestingModuleBuilder, test: WithDatabase): void {
  builder.overrideProvider(DATABASE_URL).useValue(test.postgres.url);
}
