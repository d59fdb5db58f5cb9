import { ConflictException, Injectable } from '@nestjs/common';
import { Mailer } from './mailer';
import { Settings } from './settings';
import { UserRepository, type User } from './user-repository';

@Injectable()
export class UserService {
  constructor(
    private readonly users: UserRepository,
    private readonly mailer: Mailer,
    private readonly settings: Settings,
  ) {}

  async register(email: string): Promise<User> {
    const user = await this.users.add(email);
    if (!user) throw new ConflictException(`${email} is taken`);
    await this.mailer.send(this.settings.sender, email);
    return user;
  }

  list(): Promise<User[]> {
    return this.users.all();
  }
}
