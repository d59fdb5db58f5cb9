import { BadRequestException, Body, Controller, Injectable, Module, Post } from '@nestjs/common';
import { Mailer } from './mailer';
import { Settings } from './settings';

export interface User {
  id: number;
  email: string;
}

@Injectable()
export class UserService {
  readonly users: User[] = [];

  constructor(
    private readonly mailer: Mailer,
    private readonly settings: Settings,
  ) {}

  async register(email: string): Promise<User> {
    await this.mailer.send(this.settings.sender, email);
    const user = { id: this.users.length + 1, email };
    this.users.push(user);
    return user;
  }
}

@Controller('users')
export class UserController {
  constructor(private readonly service: UserService) {}

  @Post()
  create(@Body('email') email: unknown): Promise<User> {
    if (typeof email !== 'string' || !email.includes('@')) throw new BadRequestException('email must be an address');
    return this.service.register(email);
  }
}

@Module({ controllers: [UserController], providers: [UserService, Mailer, Settings] })
export class UserModule {}
