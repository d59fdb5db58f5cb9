// Each case is one test file. `t(x)` adds to its trace.
export const mochaCases = {
  'hooks, nesting and order': `before(() => t('root')); after(() => t('end 1')); after('named', () => t('end 2')); beforeEach('named', () => t('each')); afterEach(() => t('after'));
    describe('outer', () => { context('inner', () => { before(() => t('inner')); specify('a', () => t('a')); }); it('b', () => t('b')); }); it('top', () => t('top'));`,
  'this is inherited': `describe('d', function () { before(function () { this.n = 1; }); beforeEach(function () { this.m = 2; }); this.ctx.k = 3;
    describe('in', function () { it('a', function () { t([this.n, this.m, this.k]); this.n = 5; }); it('b', function () { t(this.n); }); });
    describe('next', function () { it('c', function () { t(this.n); }); }); });`,
  timeouts: `const wait = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
    describe('d', function () { this.timeout(20); it('suite', (done) => {}); it('raised', function () { this.timeout('50s'); t(this.timeout()); return wait(60); });
      it('off', async function () { this.timeout(0); await wait(60); }); it('chained', () => wait(60)).timeout(50_000); });
    it('lowered', async function () { await wait(1); this.timeout(10); await new Promise(() => {}); });`,
  retries: `let [a, b] = [0, 0]; beforeEach(function () { t(this.currentTest!.title); });
    describe('d', function () { this.retries(2); it('a', function () { t((this.test as any).currentRetry()); if (++a < 3) throw new Error('x'); }); });
    it('b', function () { this.retries(1); b++; throw new Error('x'); });`,
  skips: `it('pending'); it('skips', function () { this.skip(); t('no'); }); xit('x', () => t('no')); describe.skip('s', () => { it('a', () => t('no')); });
    describe('before', () => { before(function () { this.skip(); }); after(() => t('after')); it('a', () => t('no')); describe('in', () => { it('b', () => t('no')); }); });
    describe('each', () => { beforeEach(function () { if (this.currentTest!.title === 'a') this.skip(); }); afterEach(function () { t(this.currentTest!.title); }); it('a', () => t('no')); it('b', () => t('b')); });
    it('later', function (done) { setTimeout(() => this.skip(), 1); });`,
  currentTest: `describe('d', function () { t(this.title); afterEach(function () { const { title, state } = this.currentTest!; t([title, state, this.currentTest!.fullTitle(), this.currentTest!.parent!.title]); });
    it('good', function () { t(this.test!.titlePath()); }); it('bad', () => { throw new Error('x'); }); });`,
  'done and what a test returns': `before((done) => { setTimeout(done, 1); }); it('value', () => 1); it('error', (done) => done(new Error('x'))); it('text', (done) => done('x')); it('null', (done) => done(null)); it('both', async (done) => { setTimeout(done, 1); });`,
  'an unhandled rejection': `before(() => {}); it('a', async () => { Promise.reject(new Error('x')); await new Promise((resolve) => setTimeout(resolve, 5)); }); it('b', () => t('b'));`,
  'a test that is declared too late': `before(() => {}); describe('d', () => { it('a', () => { it('b', () => t('no')); t('a'); }); });`,
  'imported from mocha': `import { describe, it } from 'mocha'; describe('d', () => { describe('in', () => { it('a', () => t('a')); }); it('b', () => t('b')); });`,
  'testdeck suites': `import { context, suite, test } from '@testdeck/mocha'; beforeEach(function () { t('root ' + this.currentTest!.title); }); let tries = 0;
    @suite class A { @test a() { (this as any)[context].retries(1); if (++tries < 2) throw new Error('x'); } @test b() { (this as any)[context].timeout(10); return new Promise(() => {}); } }
    describe('d', () => { @suite class B { @test c() { t('c'); } } it('first', () => t('first')); });`,
};
