import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { createLoader } from '../../dist/runner.js';
import { repository } from '../support/project.mjs';

const loader = createLoader({ root: repository });
const { parseTagExpression, TagExpressionError } = await loader.load('./src/engine/select/tag-expression.ts');

const SUBSETS = ['-', 'a', 'b', 'c', 'ab', 'ac', 'bc', 'abc'];
const SEEDED = { seed: 5, numRuns: 1000 };

const selectedBy = (matches) => SUBSETS.filter((subset) => matches([...subset.replace('-', '')])).join(' ');
const select = (text) => selectedBy(parseTagExpression(text).matches);

const SELECTIONS = {
  a: 'a ab ac abc',
  '!a': '- b c bc',
  'a & b': 'ab abc',
  'a | b & c': 'a ab ac bc abc',
  '(a | b) & c': 'ac bc abc',
  '!(a & b)': '- a b c ac bc',
  'none()': '-',
  'any() & !a': 'b c bc',
  A: '',
};

for (const [text, selected] of Object.entries(SELECTIONS)) {
  test(`${text} selects what it does in JUnit`, () => assert.equal(select(text), selected));
}

for (const [text, position] of Object.entries({ 'a &': 4, 'a b': 3, '(a': 3, '': 1 })) {
  test(`'${text}' is refused at position ${position}`, () =>
    assert.throws(() => parseTagExpression(text), new RegExp(`at position ${position}:`)));
}

test('100 levels are accepted, and more are refused', () => {
  const nested = (levels) => `${'('.repeat(levels)}a${')'.repeat(levels)}`;
  assert.equal(select(nested(100)), SELECTIONS.a);
  for (const text of [nested(101), nested(100_000), `${'!'.repeat(101)}a`]) {
    assert.throws(() => parseTagExpression(text), /more than 100 levels/);
  }
});

test('a long flat expression is no deep one', () => {
  assert.equal(select(Array(50_000).fill('a').join(' | ')), SELECTIONS.a);
});

const operator = (kind, spellings, ...operands) =>
  fc.record({ kind: fc.constant(kind), spelling: fc.constantFrom(...spellings), operands: fc.tuple(...operands) });

const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 6 },
    operator('leaf', ['a', 'b', 'c', 'other', 'any()', 'none()']),
    operator('group', [''], tie('tree')),
    operator('not', ['!', '! ', 'not '], tie('tree')),
    operator('and', ['&', ' & ', '&&', ' and '], tie('tree'), tie('tree')),
    operator('or', ['|', ' | ', '||', ',', ' or '], tie('tree'), tie('tree')),
  ),
}));

const BINDING = { or: 1, and: 2, not: 3, group: 4, leaf: 4 };

/** With only the parentheses that precedence demands, besides those of a group. */
function print({ kind, spelling, operands }, outerBinding = 0) {
  if (kind === 'group') return `(${print(operands[0])})`;
  const parts = operands.map((operand) => print(operand, BINDING[kind]));
  const text = parts.length === 2 ? parts.join(spelling) : spelling + parts.join('');
  return BINDING[kind] < outerBinding ? `(${text})` : text;
}

function evaluate({ kind, spelling, operands }, tags) {
  const [left, right] = operands.map((operand) => evaluate(operand, tags));
  const leaf = { 'any()': tags.length > 0, 'none()': tags.length === 0 }[spelling] ?? tags.includes(spelling);
  return { leaf, group: left, not: !left, and: left && right, or: left || right }[kind];
}

test('any expression, in any spelling, selects what a simple evaluator does', () => {
  const agrees = (expression) => select(print(expression)) === selectedBy((tags) => evaluate(expression, tags));
  fc.assert(fc.property(tree, agrees), SEEDED);
});

test('random text is parsed, or refused with a position within it', () => {
  const pieces = fc.constantFrom(...'ab()!&|, ', 'any()', 'not ', ' or ', '__proto__');
  const texts = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: pieces, maxLength: 30 }));
  const survives = (text) => {
    try {
      return typeof parseTagExpression(text).matches(['a']) === 'boolean';
    } catch (error) {
      return error instanceof TagExpressionError && /position (\d+)/.exec(error.message)[1] <= text.length + 1;
    }
  };
  fc.assert(fc.property(texts, survives), SEEDED);
});
