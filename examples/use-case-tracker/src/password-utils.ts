import { randomBytes, scryptSync } from 'node:crypto';
import { UseCase } from './use-case';

export class PasswordUtils {
  @UseCase({ id: 47, description: 'A password has at least one digit' })
  validatePassword(password: string): boolean {
    return /\d/.test(password);
  }

  @UseCase({ id: 48 })
  hashPassword(password: string, salt: string = randomBytes(16).toString('hex')): string {
    return `${salt}:${scryptSync(password, salt, 32).toString('hex')}`;
  }

  @UseCase({ id: 49, description: 'A new password differs from the earlier ones' })
  isNewPassword(earlierHashes: readonly string[], password: string): boolean {
    return earlierHashes.every((hash) => hash !== this.hashPassword(password, hash.split(':')[0]));
  }
}
