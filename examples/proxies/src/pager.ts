import { RateLimit } from './rate-limit';

export class Pager {
  readonly sent: string[] = [];

  @RateLimit({ calls: 2, perMs: 60_000 })
  send(message: string): void {
    this.sent.push(message);
  }
}
