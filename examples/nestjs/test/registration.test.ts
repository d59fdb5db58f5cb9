import type { INestApplication } from '@nestjs/common';
import { any, Env, expect, Tag, Test, times, verify } from 'annot-test';
import { Autowired, MockProvider, NestTest } from 'annot-test/nest';
import { AppModule, configure } from '../src/app';
import { Mailer } from '../src/mailer';
import { get, post } from './support/http';
import { useTestDatabase, WithDatabase } from './support/with-database';

@Tag('db')
@NestTest({ imports: [AppModule], override: useTestDatabase, configure })
@Env({ APP_PROFILE: 'test', APP_SENDER: undefined })
class RegistrationTest extends WithDatabase {
  @Autowired app!: INestApplication;
  @MockProvider mailer!: Mailer;

  register(email: string): Promise<Response> {
    return post(this.app, '/api/users', { email });
  }

  @Test
  async createsAUser() {
    expect((await this.register('ada@example.com')).status).toBe(201);
    expect(await (await get(this.app, '/api/users')).json()).toEqual([{ id: 1, email: 'ada@example.com' }]);
    verify(this.mailer).send('test@example.com', 'ada@example.com');
  }

  @Test
  async refusesAnAddressThatIsTaken() {
    await this.register('ada@example.com');
    expect((await this.register('ada@example.com')).status).toBe(409);
    verify(this.mailer, times(1)).send(any(), any());
  }

  @Test
  @Env({ APP_SENDER: 'desk@example.com' })
  async takesItsSenderFromTheEnvironment() {
    await this.register('ada@example.com');
    verify(this.mailer).send('desk@example.com', 'ada@example.com');
  }
}
