import type { DeclaredType, NamedType } from '../../annotations/source-facts';

export function arrayAlternativeOf(type: DeclaredType | undefined): NamedType | undefined {
  return type?.union.find((one): one is NamedType => one.kind === 'named' && /^(Readonly)?Array$/.test(one.name));
}

/** 0 for `number`, 1 for `number[]` and for a tuple, 2 for `number[][]`. */
export function arrayDepthOf(type: DeclaredType | undefined): number {
  const array = arrayAlternativeOf(type);
  return array ? 1 + arrayDepthOf(array.arguments[0]) : 0;
}
