import type { INestApplication } from '@nestjs/common';

export async function get(app: INestApplication, path: string): Promise<Response> {
  return fetch(`${await app.getUrl()}${path}`);
}

export async function post(app: INestApplication, path: string, body: object): Promise<Response> {
  const headers = { 'content-type': 'application/json' };
  return fetch(`${await app.getUrl()}${path}`, { method: 'POST', headers, body: JSON.stringify(body) });
}
