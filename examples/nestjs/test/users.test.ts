import { NestApplication } from '@nestjs/core';
import { any, Env, expect, never, Test, verify, when } from 'annot-test';
import { Mailer } from '../src/mailer';
import { Autowired, MockBean, NestTest } from '../src/nest-test';
import { Settings } from '../src/settings';
import { UserModule, UserService } from '../src/users';

@NestTest(UserModule)
@Env({ APP_PROFILE: 'test', APP_SENDER: undefined })
class UserSliceTest {
  @Autowired application!: NestApplication;
  @Autowired service!: UserService;
  @Autowired settings!: Settings;
  @MockBean mailer!: Mailer;

  async post(body: object): Promise<Response> {
    const headers = { 'content-type': 'application/json' };
    return fetch(`${await this.application.getUrl()}/users`, { method: 'POST', headers, body: JSON.stringify(body) });
  }

  @Test
  async createsAUser() {
    const response = await this.post({ email: 'ada@example.com' });
    expect(response.status).toBe(201);
    expect(await response.json()).toEqual({ id: 1, email: 'ada@example.com' });
    expect(this.service.users).toHaveLength(1);
    verify(this.mailer).send('test@example.com', 'ada@example.com');
  }

  @Test
  async refusesABadAddress() {
    expect((await this.post({ email: 'ada' })).status).toBe(400);
    verify(this.mailer, never()).send(any(), any());
  }

  @Test
  async keepsNoUserWhenTheMailFails() {
    when(this.mailer.send(any(), any())).thenReject(new Error('The mail server is down.'));
    expect((await this.post({ email: 'ada@example.com' })).status).toBe(500);
    expect(this.service.users).toEqual([]);
  }

  @Test
  @Env({ APP_SENDER: 'desk@example.com' })
  takesItsProfileAndPropertiesFromEnv() {
    expect(this.settings).toEqual({ profile: 'test', sender: 'desk@example.com' });
  }
}
