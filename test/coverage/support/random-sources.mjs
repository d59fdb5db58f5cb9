// Random TypeScript with each thing that Istanbul counts. A function takes a number, and tells `t` what it evaluates.
import fc from 'fast-check';

const form = (parts, ...forms) =>
  fc.tuple(fc.constantFrom(...forms), ...parts).map(([write, ...values]) => write(...values));
const mostly = (usual, ...rare) => fc.oneof({ arbitrary: fc.constant(usual), weight: 12 }, fc.constantFrom(...rare));

const next = mostly('', '/* istanbul ignore next */ ');
const side = mostly('', '/* istanbul ignore if */ ', '/* istanbul ignore else */ ');
const end = fc.constantFrom(';', ';\n', '\n');
const simple = fc.constantFrom('t(i % 2)', 't(i % 3)', 't(i > 2)', 't(null)', 'i', 't(i || undefined)', 'fail(i)');

const { block } = fc.letrec((tie) => {
  const [e, s, b] = [tie('expression'), tie('statement'), tie('block')];
  const nested = { maxDepth: 3, depthIdentifier: 'nesting' };
  return {
    bare: fc.oneof(
      nested,
      simple,
      form(
        [e, e, e],
        (x, y, z) => `(${x} ? ${y} : ${z})`,
        (x, y, z) => `(${x} && ${y} || ${z})`,
        (x, y, z) => `(${x} ?? (${y} && ${z}))`,
        (x, y, z) => `((${x} || ${y}) as number && ${z})`,
        (x, y) => `[i].map((n = ${x}) => ${y})[0]`,
        (x, y) => `((n = ${x}, { m = ${y} } = {}) => [n, m])(i || undefined)`,
        (x) => `t(((f = () => ${x}, [g = class {}] = []) => f.name + g.name + f())())`,
        (x, y) => `t(${x})?.toString?.(10, ${y})`,
        (x) => `\`\${${x}}\``,
      ),
      form(
        [b, next],
        (body) => `(function () { 'use strict'\n${body} })()`,
        (body) => `[...(function* named() { yield 1; ${body} })()]`,
        (body, hint) => `({ ${hint}get a() { ${body} }, set a(_) {}, ${hint}b() {}, ${hint}c: () => 1 }).a`,
      ),
    ),
    expression: form([next, tie('bare')], (hint, text) => hint + text),
    plain: fc.oneof(
      nested,
      form(
        [simple, end],
        (x, stop) => `t(${x})${stop}`,
        (x, stop) => `if (${x}) return t('early')${stop}`,
      ),
      form(
        [e, e, end],
        (x, y, stop) => `t(${x}, ${y})${stop}`,
        (x, y, stop) => `var a = ${x}, u, f = () => ${y}, { c = t(f.name) } = {}${stop}`,
        (x, y) => `{ const f = ${x} ? i : () => {}\n[${y}].map(t) }`,
        (x, y) => `{ const f = (function () {}) as Function, K = ${x}, L = class {}; t(f.name, K, L.name, ${y}) }`,
      ),
      form(
        [e, s, s, side],
        (x, yes, _, hint) => `${hint}if (${x}) ${yes}`,
        (x, yes, no, hint) => `${hint}if (${x}) ${yes} else ${no}`,
        (x, yes, no, hint) => `if (${x}) { ${yes} } else ${hint}if (i > 3) ${no}`,
        (x, body) => `for (let n = 0, m = ${x}; n < i % 3; n++) ${body}`,
        (x, body) => `for (const n of [${x}]) ${body}`,
        (x, body) => `for (const n in { a: ${x} }) ${body}`,
        (x, body) => `do ${body} while (${x} && false);`,
        (x, body) => `while (${x} && false) ${body}`,
      ),
      form(
        [e, b, b, next],
        (x, one, other, hint) => `switch (${x}) { case 0: ${hint}case 1:${one} break; default:${other} case 2: }`,
        (x, one, other, hint) => `try { ${one} if (${x}) throw 1 } catch ${hint}{ ${other} } finally { t('end') }`,
        (x, one) =>
          `void (() => { outer: for (const n of [1, 2]) { for (;;) { ${one} if (${x}) continue outer; break } } })();`,
        (x, one, other, hint) =>
          `{ ${hint}function never() { ${other} } function f(n: number): void; function f(n = ${x}) { ${one} } f() }`,
        (x, one, other, hint) =>
          `{ class K { ${hint}a = t(i % 2) ? 1 : 2; b?: number; f = () => {}\n['g'] = () => 1; static h = function () {}; #p = () => 2;\n` +
          `static { t('static') } constructor(private q = 1) { ${one} } ${hint}m() { ${other} } #m() { return [${x}, this.#p.name] }\n` +
          `n() { return this.#m() } } const k = new K(); t(k.f.name, k.g.name, K.h.name, k.n(), Object.keys(k)) }`,
      ),
    ),
    statement: form([next, tie('plain')], (hint, text) => hint + text),
    block: fc.array(s, { minLength: 1, maxLength: 3 }).map((statements) => statements.join(' ')),
  };
});

export const CALLS = 6;

/** A module whose `run(i)` gives all that its functions evaluated, and their text. */
export function randomSource(seed, size) {
  const bodies = fc.sample(block, { seed, numRuns: size });
  return `const seen: unknown[] = [];
function t(...values: unknown[]): any {
  seen.push(values.map((value) => (typeof value === 'function' ? value.name : value)));
  return values[0];
}
function fail(i: number) {
  if (i === 4) throw new Error('four');
  return i;
}
export const all = [
${bodies.map((body) => `(i: number) => {\n${body}\n},`).join('\n')}
], run = (i: number) => {
  for (const call of all) {
    try {
      call(i);
    } catch (error: any) {
      seen.push(error.stack?.match(/random\\.tsx?:\\d+:\\d+/g));
    }
  }
  return seen.splice(0);
};
`;
}
