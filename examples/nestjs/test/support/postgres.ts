import { PGlite } from '@electric-sql/pglite';
import { PGLiteSocketServer } from '@electric-sql/pglite-socket';
import { defineResource } from 'annot-test';
import { SCHEMA } from '../../src/database';

/** One PostgreSQL for the whole run, in memory, on a free loopback port. */
export const postgres = defineResource(async ({ onClose }) => {
  const db = await PGlite.create();
  onClose(() => db.close());
  await db.exec(SCHEMA);
  const server = new PGLiteSocketServer({ db, host: '127.0.0.1', port: 0, maxConnections: 20 });
  await server.start();
  onClose(() => server.stop());
  return { url: `postgres://postgres@${server.getServerConn()}/postgres` };
});
