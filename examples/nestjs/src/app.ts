import { Module, type INestApplication } from '@nestjs/common';
import { DatabaseModule } from './database';
import { Mailer } from './mailer';
import { Settings } from './settings';
import { UserController } from './user-controller';
import { UserRepository } from './user-repository';
import { UserService } from './user-service';

@Module({
  imports: [DatabaseModule],
  controllers: [UserController],
  providers: [UserService, UserRepository, Mailer, Settings],
})
export class AppModule {}

/** Kept out of `main.ts`, so that tests set the application up as production does. */
export function configure(app: INestApplication): void {
  app.setGlobalPrefix('api');
}
