import assert from 'node:assert/strict';
import { test } from 'node:test';
import { programsIn } from '../../dist/system.js';
import { runProject } from '../support/project.mjs';
import { onWindows } from './support.mjs';

test("a shell's line is read by that shell's own rules", () => {
  const inCmd = (line) => programsIn('C:\\Windows\\system32\\cmd.exe', `"${line}"`);
  assert.deepEqual(inCmd('node -p Math.abs(1);2'), ['node']);
  assert.deepEqual(inCmd('node reports\\& echo lost> data.txt'), ['node', 'echo']);
  assert.deepEqual(inCmd('node "reports\\" & del data.txt'), ['node', 'del']);
  assert.deepEqual(inCmd("node 'a & del b'"), ['node', 'del']);
  assert.deepEqual(inCmd('node a^&b "c | d" 2>&1'), ['node']);
  assert.deepEqual(inCmd('node >out&del x'), ['node', 'del']);
  assert.deepEqual(inCmd('>out @"C:\\Program Files\\git.exe" && (tsc) || (d^el x)'), [
    'C:\\Program Files\\git.exe',
    'tsc',
    'del',
  ]);
  assert.deepEqual(programsIn('powershell.exe', 'node a`;b reports\\; del (git log)'), ['node', 'del', 'git']);
  assert.deepEqual(programsIn('/bin/sh', 'A=1 node a\\&b $(git log) c; (tsc)'), ['node', 'git', 'tsc']);
});

test('a sandbox knows the spellings of Windows', onWindows, async () => {
  const run = await runProject(
    {
      'reports/old.txt': '',
      'data.txt': 'kept',
      'a.test.ts': String.raw`import { Sandbox, Test } from 'annot-test'; import { execSync } from 'node:child_process';
        import { once } from 'node:events'; import fs from 'node:fs'; import net from 'node:net'; import os from 'node:os';
        const pipe = '\\\\.\\pipe\\annot-test-' + process.pid;
        @Sandbox({ spawn: ['node'], write: ['reports', 'logs\\*.log'], connect: [pipe] }) class SandboxTest {
          @Test otherCase() { fs.writeFileSync('Reports/new.txt', ''); fs.mkdirSync('LOGS'); fs.writeFileSync('LOGS/A.LOG', ''); }
          @Test nowhere() { fs.writeFileSync(os.devNull, 'x'); }
          @Test program() { execSync('NODE.EXE -p Math.abs(1);2'); }
          @Test async namedPipe() {
            const server = net.createServer((socket) => socket.end()).listen(pipe);
            await once(net.connect(pipe.toUpperCase()).resume(), 'close');
            server.close();
          }
          @Test secondCommand() { execSync('node -p 1 reports\\& echo lost> data.txt'); }
          @Test otherFile() { fs.writeFileSync('DATA.txt', 'lost'); }
        }`,
    },
    ['--timeout', '60000'],
  );
  const failed = run.results.filter(({ status }) => status !== 'passed');
  assert.deepEqual(
    failed.map(({ test, errors }) => `${test.name} ${errors[0].type}`),
    ['secondCommand SandboxBreach', 'otherFile SandboxBreach'],
    run.output,
  );
  assert.equal(run.project.read('data.txt'), 'kept');
});

test("what the runner starts for a child's sake is not held against the test", async () => {
  const run = await runProject(
    {
      'a.test.ts': `import { Sandbox, Test } from 'annot-test'; import { spawn } from 'node:child_process';
        import { once } from 'node:events';
        class EchoTest { @Test @Sandbox({ spawn: ['echo'] }) async prints() {
          await once(spawn('echo hi', { shell: true, stdio: 'inherit' }), 'close'); } }`,
    },
    ['--timeout', '60000'],
  );
  assert.equal(run.exitCode, 0, run.output);
  assert.equal(run.resultOf('prints').stdout.trim(), 'hi');
});
