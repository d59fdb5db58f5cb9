// Usage: observe-programs.mjs node|ours FOLDER... Prints, as JSON, what each random program saw.
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';

const [side, ...folders] = process.argv.slice(2);
const { createLoader } = createRequire(import.meta.url)('../../../dist/runner.js');
const results = [];

for (const root of folders) {
  const [seen, changes, looks, pauses] = [[], [], [], []];
  const see = (label, read) => {
    try {
      seen.push(
        `${label} ${JSON.stringify(read(), (_, value) => (typeof value === 'number' ? String(value) : value))}`,
      );
    } catch (error) {
      seen.push(`${label} throws ${error.name}`);
    }
  };
  Object.assign(globalThis, {
    see,
    seeLater: (label, read) => looks.push(() => see(`later ${label}`, read)),
    later: (work) => changes.push(work),
    pause: () => pauses[pauses.push(new Promise(setImmediate)) - 1],
  });
  Reflect.metadata = (key, value) => () => see(key, () => [value].flat().map((type) => type?.name));
  try {
    await (side === 'node' ? import(pathToFileURL(`${root}/out/m0.js`)) : createLoader({ root }).load('./src/m0.ts'));
    for (const work of [...changes, ...looks]) work();
  } catch (error) {
    // What else was under way must not run into the next program.
    await sleep(10);
    seen.push(`loading throws ${error.name}`);
  }
  results.push(seen);
}
console.log(JSON.stringify(results));
