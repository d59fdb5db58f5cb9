import { expect, Tag, Test } from 'annot-test';
import { Autowired, NestTest } from 'annot-test/nest';
import { DatabaseModule } from '../src/database';
import { UserRepository } from '../src/user-repository';
import { useTestDatabase, WithDatabase } from './support/with-database';

@Tag('db')
@NestTest({ imports: [DatabaseModule], providers: [UserRepository], override: useTestDatabase })
class UserRepositoryTest extends WithDatabase {
  @Autowired users!: UserRepository;

  @Test
  async listsUsersByAddress() {
    await this.users.add('grace@example.com');
    await this.users.add('ada@example.com');
    expect(await this.users.all()).toEqual([
      { id: 2, email: 'ada@example.com' },
      { id: 1, email: 'grace@example.com' },
    ]);
  }

  @Test
  async keepsAnAddressOnce() {
    await this.users.add('ada@example.com');
    expect(await this.users.add('ada@example.com')).toBeUndefined();
    expect(await this.users.all()).toHaveLength(1);
  }
}
