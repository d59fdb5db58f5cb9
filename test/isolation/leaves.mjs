import assert from 'node:assert/strict';
import { allPass, checking } from '../loading/support/situations.mjs';

const NODE =
  "import fs from 'node:fs'; import http from 'node:http'; import net from 'node:net'; import util from 'node:util'; const g: any = globalThis;";

/**
 * Two files each look, and then leave something behind, so whichever is second would see the first one's doing.
 * `worker` says whether it can be undone, or the worker has to be replaced.
 */
export function leavesIn(situation, title, { look, act, worker = 'kept', top = '', files = {} }) {
  const source = checking(
    `${NODE} ${top}`,
    `fs.appendFileSync(__dirname + '/workers', process.pid + ' '); ${look}; ${act}`,
  );
  situation(
    `the next file sees nothing when one ${title}`,
    { ...files, 'a.test.ts': source, 'b.test.ts': source },
    (view) => {
      allPass(view);
      const workers = view.run.project.read(`${view.folder}/workers`).trim().split(' ');
      assert.equal(workers.length, 2);
      assert.equal(workers[0] === workers[1] ? 'kept' : 'replaced', worker);
    },
  );
}
