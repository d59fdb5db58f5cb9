import { Injectable } from '@nestjs/common';

@Injectable()
export class Mailer {
  async send(from: string, to: string): Promise<void> {
    console.log(`Mail from ${from} to ${to}`);
  }
}
