import { Injectable } from '@nestjs/common';

/** The profile chooses the defaults, and a variable overrides one property. */
@Injectable()
export class Settings {
  readonly profile = process.env.APP_PROFILE ?? 'production';
  readonly sender = process.env.APP_SENDER ?? `${this.profile}@example.com`;
}
