import type { AnnotationType } from '../../annotations/types';
import { demand } from '../../api/marks/test-annotation';
import { defineRowSource, type SourceOf } from './define-row-source';
import { choiceRule, demandOptions, isListOfText } from '../options';

export interface EnumSourceOptions<Name = string> {
  /** The members to take, or with `mode: 'exclude'` to leave out. */
  readonly names?: readonly Name[];
  readonly mode?: 'include' | 'exclude';
}

type Member = readonly [name: string, value: unknown];

/** A numeric member is also stored backwards, and a namespace of the same name adds its functions. */
function enumMembersOf(enumeration: Record<string, unknown>): Member[] {
  const isReverse = (key: string, value: unknown): boolean =>
    typeof value === 'string' && typeof enumeration[value] === 'number' && String(enumeration[value]) === key;
  return Object.entries(enumeration).filter(([key, value]) => typeof value !== 'function' && !isReverse(key, value));
}

function readMembers(enumeration: object, options: EnumSourceOptions = {}): { members: Member[] } {
  const isObject = typeof enumeration === 'object' && enumeration !== null && !Array.isArray(enumeration);
  demand(isObject, 'needs an enum, as in @EnumSource(Color). It must be declared above the class.');
  const { names, mode } = demandOptions(options, {
    names: [isListOfText, "a list of members' names"],
    mode: choiceRule('include', 'exclude'),
  });
  const all = enumMembersOf(enumeration as Record<string, unknown>);
  const known = all.map(([name]) => name);
  for (const name of names ?? []) {
    demand(known.includes(name), `finds no member '${name}'. The members are: ${known.join(', ')}.`);
  }
  const members = all.filter(([name]) => !names || names.includes(name) !== (mode === 'exclude'));
  demand(members.length > 0, 'has no member to supply. Give it at least one.');
  return { members };
}

type ValueOf<Enum> = Exclude<Enum[keyof Enum & string], CallableFunction>;

/** Gives a `@ParameterizedTest` one row for each member of an enum, named by the member. */
export const EnumSource: AnnotationType<{ members: readonly Member[] }> & {
  <Enum extends object>(enumeration: Enum): SourceOf<ValueOf<Enum>>;
  <Enum extends object>(enumeration: Enum, options: EnumSourceOptions<keyof Enum & string>): SourceOf<never>;
} = defineRowSource('EnumSource', {
  read: readMembers,
  rows: ({ members }) => members.map(([name, value]) => ({ args: [value], shown: [name] })),
});
