// What a call gives when no stub matches it.
import type { DeclaredType, TypeAlternative } from '../../annotations/source-facts';
import { activeTestContext } from '../../api/current-test';
import { emptyValueOf, emptyValueOfAlternative, isPrimitive, promisedBy } from './empty-values';
import { essenceOf, type MockShape } from './shapes';

const ANSWERS = ['undefined', 'empty', 'deep', 'self'] as const;

export type Answers = (typeof ANSWERS)[number];

export interface MockOptions {
  /**
   * What an unstubbed call gives: `undefined`, the `empty` value of its declared return type, a further mock (`deep`),
   * or the mock itself (`self`). By default, what `mockAnswers` says in the configuration.
   */
  readonly answers?: Answers;
}

/** Completes the sentence "@Mock ..." or "mock() ..." if the options are wrong. */
export function complaintAbout(options: unknown): string | undefined {
  const usage = "{ answers: 'empty' }";
  if (typeof options !== 'object' || options === null) return `takes its options as an object, such as ${usage}.`;
  const unknown = Object.keys(options).find((name) => name !== 'answers');
  if (unknown) return `has no option '${unknown}'. Its one option is written ${usage}.`;
  const { answers = 'undefined' } = options as MockOptions;
  if (ANSWERS.includes(answers)) return undefined;
  return `cannot answer '${String(answers)}'. Choose from ${ANSWERS.map((name) => `'${name}'`).join(', ')}.`;
}

/** Gives `undefined` outside a test, where the configuration is not at hand. */
export function configuredAnswers(): Answers | undefined {
  const settings = activeTestContext()?.settings;
  return settings && (settings.mockAnswers ?? 'undefined');
}

function isUnknown(type: DeclaredType | undefined): boolean {
  return !type || type.union.some((part) => isPrimitive(part, 'any', 'unknown'));
}

function isMockable(type: TypeAlternative): boolean {
  if (type.kind === 'primitive') return type.name === 'object';
  const isTuple = type.kind === 'named' && type.name === 'Array';
  return type.kind !== 'literal' && type.kind !== 'enum' && !isTuple && emptyValueOfAlternative(type) === undefined;
}

/** Whether a deep mock gives a further mock for this type. */
export function isDeep(type: DeclaredType | undefined): boolean {
  return isUnknown(type) || essenceOf(type).some(isMockable);
}

interface Chain {
  readonly shape: MockShape;
  self(): object;
  deeper(type: DeclaredType | undefined): object;
}

export function defaultAnswer(answers: Answers, type: DeclaredType | undefined, chain: Chain): unknown {
  const promised = promisedBy(type);
  if (promised) return Promise.resolve(defaultAnswer(answers, promised.type, chain));
  const essence = essenceOf(type);
  if (answers !== 'empty' && essence.some((part) => isPrimitive(part, 'this'))) return chain.self();
  if (answers === 'deep' && isDeep(type)) return chain.deeper(type);
  const isOwnType = (part: TypeAlternative): boolean =>
    part.kind === 'named' && Boolean(chain.shape.typeNames?.includes(part.name));
  if (answers === 'self' && (isUnknown(type) || essence.some(isOwnType))) return chain.self();
  return emptyValueOf(type);
}
