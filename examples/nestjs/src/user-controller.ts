import { BadRequestException, Body, Controller, Get, Post } from '@nestjs/common';
import type { User } from './user-repository';
import { UserService } from './user-service';

@Controller('users')
export class UserController {
  constructor(private readonly service: UserService) {}

  @Post()
  create(@Body('email') email: unknown): Promise<User> {
    if (typeof email !== 'string' || !email.includes('@')) throw new BadRequestException('email must be an address');
    return this.service.register(email);
  }

  @Get()
  list(): Promise<User[]> {
    return this.service.list();
  }
}
