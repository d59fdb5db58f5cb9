import { Injectable } from '@nestjs/common';
import { Database } from './database';

export interface User {
  id: number;
  email: string;
}

@Injectable()
export class UserRepository {
  constructor(private readonly database: Database) {}

  /** Gives nothing if the address is taken. */
  async add(email: string): Promise<User | undefined> {
    const sql = 'INSERT INTO users (email) VALUES ($1) ON CONFLICT DO NOTHING RETURNING id, email';
    return (await this.database.query<User>(sql, [email]))[0];
  }

  all(): Promise<User[]> {
    return this.database.query<User>('SELECT id, email FROM users ORDER BY email');
  }
}
