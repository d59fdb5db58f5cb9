import type { InjectionToken } from '@nestjs/common';
import { getAnnotatedMembers } from '../annotations/reflect';
import { findMemberFacts, type DeclaredType, type SourcedMember } from '../annotations/source-facts';
import type { AnnotatedMember, AnnotationType, AnyClass } from '../annotations/types';
import type { MockOptions } from '../mocks/making/answers';
import { essenceOf } from '../mocks/making/shapes';

export interface FieldValues extends MockOptions {
  token?: InjectionToken;
}

/** Stand for what a field can ask for, but is no provider. */
export const APPLICATION = Symbol('the application');
export const CONTEXT = Symbol('the testing module');

const OWN_TOKENS: readonly [names: RegExp, token: symbol][] = [
  [/^I?Nest(?:Express|Fastify)?Application$/, APPLICATION],
  [/^(?:TestingModule|I?NestApplicationContext)$/, CONTEXT],
];

export function nameOfToken(token: unknown): string {
  return typeof token === 'function' ? token.name : typeof token === 'string' ? `'${token}'` : String(token);
}

/** A field that is marked `@Autowired` or `@MockProvider`. */
export class NestField {
  readonly name: string;
  private readonly source?: SourcedMember;

  constructor(
    private readonly annotation: string,
    readonly member: AnnotatedMember<FieldValues>,
    readonly testClass: AnyClass,
  ) {
    this.name = String(member.name);
    this.source = findMemberFacts(member.declaringClass, member.name, member.static);
  }

  get type(): DeclaredType | undefined {
    return this.source?.facts.type && this.source.module.resolveType(this.source.facts.type);
  }

  async token(): Promise<InjectionToken> {
    const { source, member } = this;
    const given = member.values.token;
    const [type] = essenceOf(this.type);
    const nestName = type?.kind === 'named' && type.origin.startsWith('@nestjs/') ? type.name : '';
    const own = OWN_TOKENS.find(([names]) => names.test(nestName))?.[1];
    if (own && (given === undefined || nameOfToken(given) === nestName)) return own;
    if (given !== undefined) return given;

    const remedy = `Give the provider's token, as in @${this.annotation}('TOKEN').`;
    if (!source?.facts.type) throw this.error(`it has no declared type. ${remedy}`);
    try {
      return (await source.module.loadClass(source.facts.type, true)) as InjectionToken;
    } catch (cause) {
      throw this.error(`its type ${source.facts.type.text} names no class. ${remedy}`, cause);
    }
  }

  /** An error that points at the field. */
  error(complaint: string, cause?: unknown): Error {
    const error = new Error(`@${this.annotation} ${this.name}: ${complaint}`, cause ? { cause } : {});
    const place = this.source ? `\n    at ${this.source.module.file}:${this.source.facts.line}:1` : '';
    return Object.assign(error, { stack: `Error: ${error.message}${place}` });
  }
}

export function nestFieldsOf(annotation: AnnotationType<FieldValues>, testClass: AnyClass): NestField[] {
  return getAnnotatedMembers(annotation, testClass).map((member) => new NestField(annotation.name, member, testClass));
}
