import type { INestApplication } from '@nestjs/common';
import { expect, Sandbox, Test, verifyNoInteractions, when } from 'annot-test';
import { Autowired, MockProvider, NestTest } from 'annot-test/nest';
import { configure } from '../src/app';
import { UserController } from '../src/user-controller';
import { UserService } from '../src/user-service';
import { post } from './support/http';

@NestTest({ controllers: [UserController], autoMock: true, configure })
@Sandbox({ connect: ['localhost'] })
class UserControllerTest {
  @Autowired app!: INestApplication;
  @MockProvider service!: UserService;

  @Test
  async answersWithTheNewUser() {
    when(this.service.register('ada@example.com')).thenResolve({ id: 7, email: 'ada@example.com' });
    const response = await post(this.app, '/api/users', { email: 'ada@example.com' });
    expect(response.status).toBe(201);
    expect(await response.json()).toEqual({ id: 7, email: 'ada@example.com' });
  }

  @Test
  async refusesABadAddress() {
    expect((await post(this.app, '/api/users', { email: 'ada' })).status).toBe(400);
    verifyNoInteractions(this.service);
  }
}
