import { once } from 'node:events';
import { createServer } from 'node:net';
import { until } from '../support/project.mjs';

export const isWindows = process.platform === 'win32';
export const onWindows = { skip: !isWindows && 'This is about Windows. See npm run test:windows.' };
export const whereCaseIsIgnored = { skip: process.platform === 'linux' && 'Linux tells letter cases apart.' };

/** Starts `linger.js` through a shell that stays between, and waits until it runs. */
export const START_THROUGH_SHELL = `require('node:child_process').exec('node linger.js && echo done');
  while (!require('node:fs').existsSync('lingers')) await new Promise((done) => setTimeout(done, 20));`;

/** A program that stays as long as the test `t`. Its connection tells of its end: its id could be a zombie's. */
export async function lingerer(t) {
  let state = 'not started';
  const server = createServer((socket) => {
    state = 'running';
    socket.on('error', () => {}).on('close', () => (state = 'ended'));
    socket.write('stay');
    t.after(() => socket.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  const reaches = (wanted) =>
    until(
      () => state === wanted,
      () => `the program to be ${wanted}: it is ${state}`,
    );
  return {
    files: {
      'linger.js': `require('net').connect(${server.address().port}, '127.0.0.1')
        .once('data', () => require('fs').writeFileSync('lingers', ''));`,
    },
    reaches,
  };
}
