import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../support/project.mjs';

const withLibrary = (name, comment = '') => `${comment}
  import '@testing-library/jest-dom';
  import { fireEvent, screen } from '@testing-library/dom';
  import { expect, Test } from 'annot-test';
  Object.defineProperty(window, 'matchMedia', { value: () => '${name}' });
  class Page {
    @Test ${name}() {
      expect([localStorage.length, window.mark, matchMedia('')]).toEqual([0, undefined, '${name}']);
      localStorage.setItem('a', '1');
      window.mark = 1;
      document.body.innerHTML += '<button>${name}</button>';
      window.addEventListener('click', ({ target }) => (target.disabled = true));
      fireEvent.click(screen.getByRole('button'));
      expect(screen.getByText('${name}')).toBeDisabled();
      expect(document.body.firstChild).toMatchInlineSnapshot(\`\n<button\n  disabled=""\n>\n  ${name}\n</button>\n\`);
    }
  }`;

test('each file gets a page of its own in one worker, and a file without one sees none', async () => {
  const run = await createProject(
    {
      'annot-test.config.json': '{ "environment": "jsdom", "environmentOptions": { "userAgent": "Ours" } }',
      'a.test.ts': withLibrary('first'),
      'b.test.ts': withLibrary('second'),
      'c.test.ts': withLibrary('happy', '/** @jest-environment happy-dom */'),
      'd.test.ts': `/**\n * @jest-environment-options {"url":\n *   "https://shop.test/"}\n */
        it('options', () => expect([location.href, navigator.userAgent]).toEqual(['https://shop.test/', 'Ours']));
        it('window', () => {
          let target;
          addEventListener('ping', (event) => (target = event.target));
          dispatchEvent(new MouseEvent('ping', { view: window }));
          expect([target, document.defaultView, globalThis].every((other) => other === window)).toBe(true);
          expect(window instanceof Window).toBe(true);
          expect(() => document.body.appendChild(1)).toThrow(TypeError);
        });
        it('listener', () => { document.body.onclick = () => { throw new Error('boom'); }; document.body.click(); });
        it('timers', async () => {
          jest.useFakeTimers();
          await new Promise((done) => require('timers').setImmediate(done));
        });`,
      'e.test.ts': `/** @jest-environment node */
        it('node', () => {
          expect([typeof window, typeof document, typeof HTMLElement, typeof matchMedia]).toEqual(Array(4).fill('undefined'));
          expect(new Blob([]) instanceof require('node:buffer').Blob).toBe(true);
        });`,
    },
    { packages: ['jsdom', 'happy-dom', '@testing-library/dom', '@testing-library/jest-dom'] },
  ).run(['-j', '1']);
  assert.equal(run.summary, '7 passed, 1 failed, 0 skipped', run.output);
  assert.deepEqual(run.errorsOf('listener'), ['boom']);
  assert.deepEqual(
    run.events.filter(({ type }) => type === 'notice'),
    [],
  );
});

test('a missing library, a custom environment and bad options fail by name', async () => {
  const project = createProject({
    'a.test.ts': `/** @jest-environment jsdom */ it('a', () => {});`,
    'b.test.ts': `/** @jest-environment ./mongo-environment.js */ it('b', () => {});`,
    'c.test.ts': `/** @jest-environment-options {url} */ it('c', () => {});`,
  });
  const [a, b, c] = (await project.run(['-j', '1'])).results.map(({ errors }) => errors[0].message);
  assert.match(a, /npm install --save-dev jsdom/);
  assert.match(b, /custom environment \.\/mongo-environment\.js is not supported/);
  assert.match(c, /must be a JSON object.*\{url\}/);
  const { exitCode, stderr } = await project.cli(['--environment', 'mongo']);
  assert.equal(exitCode, 2);
  assert.match(stderr, /--environment must be one of node, jsdom, happy-dom, but is 'mongo'/);
});
