import assert from 'node:assert/strict';
import { gatherSituations } from './support/situations.mjs';

const situation = gatherSituations({
  files: {
    'node_modules/slug/index.js': "module.exports = () => 'real'; module.exports.strict = () => 'real';",
    'node_modules/host/index.js': "const os = require('os'); exports.type = () => os.type();",
    'node_modules/modern/package.json': JSON.stringify({ type: 'module', exports: './index.js' }),
    'node_modules/modern/index.js': "export const id = () => 'real'; export default () => 'real';",
  },
});

const MAILER = `
  export const send = (to: string) => 'real';
  export default function connect() { return 'real'; }
  export const LIMIT = 3;
  export const settings = { retries: 1 };
  export enum Level { Low, High }
  export class MailError extends Error {}
  export class Client { constructor(public host: string) {} open() { return 'real'; } static create() { return 'real'; } }
  export const db = { name: 'mail', users: { count: () => 'real' } };`;

situation('project code gets the mock however it imports the module, until the test ends', {
  'mailer.ts': MAILER,
  'index.ts': "export * from './mailer'; export { send as post } from './mailer';",
  'common.cjs': `
    const mailer = require('./mailer');
    const { send } = mailer;
    exports.viaObject = () => mailer.send('a');
    exports.viaLateRequire = () => require('./mailer').send('a');
    exports.kept = () => send('a');`,
  'user.ts': `
    import connect, { send } from './mailer.js';
    import * as all from './mailer';
    import required = require('./mailer');
    import { send as starred, post } from '.';
    import { viaObject, viaLateRequire } from './common.cjs';
    export const sendEveryWay = async () =>
      [send('a'), all.send('a'), required.send('a'), starred('a'), post('a'), (await import('./mailer')).send('a'), viaObject(), viaLateRequire(), connect()];`,
  'a.test.ts': `
    import { sendEveryWay } from './user';
    import { kept } from './common.cjs';
    class MockedTest {
      @MockModule('./mailer') mailer!: typeof import('./mailer');
      @RepeatedTest(2) async mocked() {
        when(this.mailer.send('a')).thenReturn('mock');
        when(this.mailer.default()).thenReturn('mock');
        expect(await sendEveryWay()).toEqual(Array(9).fill('mock'));
        expect(kept()).toBe('real');
        verify(this.mailer, times(8)).send('a');
        verify(this.mailer.send, times(8))('a');
      }
    }
    class RealTest {
      @Test async undone() { expect(await sendEveryWay()).toEqual(Array(9).fill('real')); }
    }`,
});

situation('a mocked module keeps its data and error classes, and mocks its classes and objects', {
  'mailer.ts': MAILER,
  'a.test.ts': `
    import { Client, Level, LIMIT, MailError, db, settings } from './mailer';
    class ExportTest {
      @MockModule('./mailer') mailer!: typeof import('./mailer');
      @RepeatedTest(2) data() {
        expect([LIMIT, Level.High, settings, db.name]).toEqual([3, 1, { retries: 1 }, 'mail']);
        expect(new MailError('lost').message).toBe('lost');
        this.mailer.settings.retries = 5;
        Object.assign(this.mailer, { LIMIT: 4 });
        expect([LIMIT, settings.retries]).toEqual([4, 5]);
      }
      @Test classes() {
        const client = mock(Client);
        when(new this.mailer.Client('a')).thenReturn(client);
        expect(new Client('a')).toBe(client);
        expect(new Client('b')).toBeInstanceOf(Client);
        expect([new Client('c').open(), Client.create()]).toEqual([undefined, undefined]);
        new (verify(this.mailer).Client)('b');
        verify(this.mailer.Client).create();
      }
      @Test objects() {
        when(this.mailer.db.users.count()).thenReturn('mock');
        expect(db.users.count()).toBe('mock');
        verify(this.mailer.db.users).count();
      }
      @Test leftovers() {
        db.users.count();
        expect(() => verifyNoMoreInteractions(this.mailer)).toThrow('mailer.db.users.count()');
      }
    }`,
});

situation('packages and built-ins are mocked for project code alone', {
  'common.cjs': `
    const os = require('os');
    const fs = require('node:fs');
    const slug = require('slug');
    module.exports = () => [os.type(), fs.existsSync('.'), slug.strict(), require('slug')()];`,
  'user.ts': `
    import os, { type } from 'node:os';
    import * as fs from 'fs';
    import { readFile } from 'node:fs/promises';
    import slug, { strict } from 'slug';
    import make, { id } from 'modern';
    export const builtIns = () => [os.type(), type(), fs.existsSync('.'), fs.constants.F_OK];
    export const packages = async () => [slug(), strict(), (await import('slug')).default(), make(), id()];
    export const read = () => readFile('nowhere', 'utf8');`,
  'a.test.ts': `
    import * as host from 'host';
    import common from './common.cjs';
    import { builtIns, packages, read } from './user';
    const realType = host.type();
    class MockedTest {
      @MockModule('os') os!: typeof import('os');
      @MockModule('node:fs') fs!: typeof import('node:fs');
      @MockModule('fs/promises') files!: typeof import('fs/promises');
      @MockModule('path') path!: typeof import('path');
      @MockModule('slug') slug!: typeof import('slug');
      @MockModule('modern') modern!: typeof import('modern');
      @RepeatedTest(2) async mocked() {
        for (const call of [this.os.type, this.slug, this.slug.strict, this.modern.default, this.modern.id]) when(call()).thenReturn('mock');
        when(this.fs.existsSync('.')).thenReturn(false);
        when(this.files.readFile('nowhere', 'utf8')).thenResolve('text');
        expect(builtIns()).toEqual(['mock', 'mock', false, 0]);
        expect(await packages()).toEqual(Array(5).fill('mock'));
        expect(common()).toEqual(['mock', false, 'mock', 'mock']);
        expect([await read(), host.type()]).toEqual(['text', realType]);
        verifyNoMoreInteractions(this.fs, this.os);
      }
    }
    class RealTest {
      @Test async undone() {
        expect(builtIns()).toEqual([realType, realType, true, 0]);
        expect(await packages()).toEqual(Array(5).fill('real'));
        expect(common()).toEqual([realType, true, 'real', 'real']);
      }
    }`,
});

situation('a module that is first loaded during a test does not keep the mock of that test', {
  'mailer.ts': MAILER,
  'late.ts':
    "import connect, { send, LIMIT } from './mailer'; const kept = send; export const use = () => [kept('a'), connect(), LIMIT];",
  'a.test.ts': `
    let round = 0;
    class MockedTest {
      @MockModule('./mailer') mailer!: typeof import('./mailer');
      @RepeatedTest(2) async mocked() {
        const answer = 'mock ' + round++;
        when(this.mailer.send('a')).thenReturn(answer);
        when(this.mailer.default()).thenReturn(answer);
        expect((await import('./late')).use()).toEqual([answer, answer, 3]);
      }
    }
    class RealTest {
      @Test async undone() { expect((await import('./late')).use()).toEqual(['real', 'real', 3]); }
    }`,
});

situation('the specifier is resolved from the file that declares the field', {
  'src/mailer.ts': MAILER,
  'src/service.ts':
    "import { send } from './mailer'; const atImport = send('a'); export class Service { run = () => [atImport, send('a')]; }",
  'src/base.ts':
    "import { MockModule } from 'annot-test'; export class Base { @MockModule('./mailer') mailer!: typeof import('./mailer'); }",
  'a.test.ts': `
    import { Base } from './src/base';
    import { Service } from './src/service';
    class OuterTest extends Base {
      @InjectMocks service!: Service;
      @Test inherited() { expect(this.service.run()).toEqual(['real', undefined]); }
    }
    @Nested(OuterTest)
    class InnerTest {
      @MockModule('./src/mailer') mailer!: typeof import('./src/mailer');
      constructor(private outer: OuterTest) {}
      @Test nested() { this.outer.service.run(); verify(this.mailer).send('a'); }
    }`,
});

situation(
  'a built-in module is mocked at both of its doors',
  `
  import fs, { promises } from 'node:fs';
  import * as dns from 'node:dns';
  import * as util from 'node:util';
  import path from 'node:path';
  import { access } from 'node:fs/promises';
  class InnerDoorTest {
    @MockModule('node:fs/promises') files!: any;
    @MockModule('dns/promises') names!: any;
    @MockModule('util/types') types!: any;
    @MockModule('path/posix') posix!: any;
    @Test async throughTheOuter() {
      when(this.files.readFile('none')).thenResolve('fake');
      when(this.names.getServers()).thenReturn('fake');
      when(this.types.isDate(1)).thenReturn('fake');
      when(this.posix.join('a')).thenReturn('fake');
      const reads = [promises.readFile('none'), fs.promises.readFile('none'), require('fs').promises.readFile('none')];
      expect([...(await Promise.all(reads)), dns.promises.getServers(), util.types.isDate(1), path.posix.join('a')]).toEqual(Array(6).fill('fake'));
      expect(fs.existsSync('.')).toBe(true);
    }
  }
  class OuterDoorTest {
    @MockModule('node:fs') fs!: any;
    @Test async throughTheInner() {
      when(this.fs.promises.access('none')).thenResolve('fake');
      expect(await access('none')).toBe('fake');
    }
  }
  class BothDoorsTest {
    @MockModule('node:fs') fs!: any;
    @MockModule('node:fs/promises') files!: any;
    @Test areOne() { promises.access('none'); verify(this.files).access('none'); verify(this.fs.promises).access('none'); }
  }
  class RealTest {
    @Test async undone() { for (const call of [access, promises.access]) await expect(call('none')).rejects.toThrow('ENOENT'); }
  }`,
);

situation(
  'a name that the module does not export is an error at its line',
  {
    'mailer.ts': MAILER,
    'late.ts': 'export const send = () => 1;',
    'probe.ts': "import * as mailer from './mailer'; export const hasSms = () => Boolean((mailer as any).sms);",
    'a.test.ts': `
    import { hasSms } from './probe';
    class NameTest {
      @MockModule('./mailer') mailer!: any;
      @MockModule('./late') late!: any;
      @Test verified() { verify(this.mailer, never()).snd(any()); }
      @Test stubbed() { lenient().when(this.mailer.snd('a')).thenReturn(1); }
      @Test nested() { verify(this.mailer.db.users, never()).snd(); }
      @Test expected() { expect(this.mailer.snd).not.toHaveBeenCalled(); }
      @Test async loadedLater() { lenient().doReturn(1).when(this.late).snd();
        await import('./late'); }
      @Test probedByOtherCode() { expect(hasSms()).toBe(false); }
    }`,
  },
  (results) => {
    const errors = results.map(
      ({ errors: [error] }) => error && [error.location.line, /no export or member 'snd'/.test(error.message)],
    );
    assert.deepEqual(errors, [...[6, 7, 8, 9, 10].map((line) => [line, true]), undefined]);
  },
);
