import { membersOf, readMember } from '../../annotations/declared-members';
import { lineageOf, type MemberRecord } from '../../annotations/records';
import { firstValuesIn, getAnnotation, getDeclaredAnnotations, valuesIn } from '../../annotations/reflect';
import { factsOf, findMemberFacts, moduleOf, sourceNameOf } from '../../annotations/source-facts';
import type { AnnotationType, AnnotationUse, AnyClass, AnyFunction } from '../../annotations/types';
import { EXTENSION_CALLBACKS, type Extension, type ExtensionSource } from '../../api/extension';
import { DisplayName, NO_DESCRIPTION, Tag, UseCase } from '../../api/marks/labels';
import { ExtendWith, Only, Order, Retry, TestInstance, TestMethodOrder, Timeout } from '../../api/marks/structure';
import * as marks from '../../api/marks/tests';
import type { SourceLocation, TestInfo, UseCaseRef } from '../../events/events';
import type { EngineSettings } from '../host';
import { idWithin } from '../../events/names';
import { projectPath } from '../../system/paths';
import { shuffled } from '../../system/shuffle';
import {
  noHooks,
  type ClassNode,
  type HookKind,
  type MethodNode,
  type MethodTest,
  type SuiteNode,
  type TestKind,
} from './tree';

export const TEST_KINDS: readonly TestKind[] = ['Test', 'ParameterizedTest', 'RepeatedTest', 'TestFactory'];
export const HOOK_KINDS: readonly HookKind[] = ['BeforeAll', 'BeforeEach', 'AfterEach', 'AfterAll'];

const roles = new Map<AnnotationType, TestKind | HookKind>(
  [...TEST_KINDS, ...HOOK_KINDS].map((kind) => [marks[kind], kind]),
);

/** Where JUnit puts what has no `@Order`: after the usual small numbers, but with room above. */
const DEFAULT_ORDER = 2 ** 30 - 1;

export function rolesOf(member: MemberRecord): (TestKind | HookKind)[] {
  const found: (TestKind | HookKind)[] = [];
  for (const { annotation } of member.uses) {
    const role = roles.get(annotation);
    if (role && !found.includes(role)) found.push(role);
  }
  return found;
}

export function isTestKind(role: TestKind | HookKind): role is TestKind {
  return TEST_KINDS.includes(role as TestKind);
}

function joined<Item>(inherited: Item[], own: readonly Item[]): Item[] {
  return own.length === 0 ? inherited : [...new Set([...inherited, ...own])];
}

function tagsIn(uses: readonly AnnotationUse[]): string[] {
  return valuesIn(uses, Tag).flatMap(({ names }) => names);
}

function useCasesIn(uses: readonly AnnotationUse[]): UseCaseRef[] {
  return valuesIn(uses, UseCase).map(({ id, description }) =>
    description === NO_DESCRIPTION ? { id: String(id) } : { id: String(id), description },
  );
}

function extensionsIn(uses: readonly AnnotationUse[]): ExtensionSource[] {
  return valuesIn(uses, ExtendWith).flatMap(({ extensions }) => extensions);
}

/** The rows of a class are not those of its methods too. The source's other callbacks still apply. */
function withoutRows(source: Extension): Extension {
  const callbacks = EXTENSION_CALLBACKS.filter((name) => name !== 'rows' && source[name]);
  const bound = callbacks.map((name) => [name, (source[name] as AnyFunction).bind(source)]);
  return { eager: source.eager, ...Object.fromEntries(bound) } as Extension;
}

function byOrder<Item>(items: readonly Item[], orderOf: (item: Item) => { value: number } | undefined): Item[] {
  return items.toSorted((a, b) => (orderOf(a)?.value ?? DEFAULT_ORDER) - (orderOf(b)?.value ?? DEFAULT_ORDER));
}

/** Reads the annotations of one file's classes into nodes. */
export class TreeBuilder {
  /** For each id, the number of its last copy. */
  private readonly usedIds = new Map<string, number>();
  private readonly constructed = new WeakMap<Extension, ExtensionSource>();

  constructor(
    readonly file: string,
    readonly settings: EngineSettings,
    private readonly configuredExtensions: readonly ExtensionSource[],
  ) {}

  locate(type: object, line: number | undefined): SourceLocation {
    const path = moduleOf(type)?.file;
    return path && line ? { file: projectPath(this.settings.root, path), line } : { file: this.file, line: 1 };
  }

  /** The suite that stands for the file, and has what the configuration says. `extensions` come before its own. */
  buildFile(extensions: readonly Extension[]): SuiteNode {
    return {
      id: `${this.file}::`,
      className: '',
      suites: [],
      location: { file: this.file, line: 1 },
      tags: [],
      useCases: [],
      extensions: [...extensions, ...this.withExtensions([], this.configuredExtensions)],
      timeout: this.settings.timeout,
      retries: this.settings.retry,
      only: false,
      hooks: noHooks(),
      tests: [],
      children: [],
    };
  }

  buildClass(type: AnyClass<object>, parent?: SuiteNode): ClassNode {
    const members = membersOf(type).map(({ record }) => record);
    const classUses = lineageOf(type)
      .reverse()
      .flatMap((level) => getDeclaredAnnotations(level));
    const fieldUses = members.filter(({ kind }) => kind !== 'method').flatMap(({ uses }) => uses);
    const name = factsOf(type)?.name || type.name || 'anonymous class';
    const sources = [...(parent ? [] : this.configuredExtensions), ...extensionsIn([...classUses, ...fieldUses])];
    const attached = this.withExtensions(parent?.extensions ?? [], sources);
    const rowSources =
      getAnnotation(marks.ParameterizedClass, type) &&
      attached.filter((one) => one.rows && extensionsIn(classUses).includes(this.constructed.get(one)!));

    const node: ClassNode = {
      type,
      parent,
      id: this.uniqueId(idWithin(parent?.id ?? `${this.file}::`, name)),
      className: parent?.className ? `${parent.className}.${name}` : name,
      suites: [...(parent?.suites ?? []), getAnnotation(DisplayName, type)?.value ?? name],
      location: this.locate(type, factsOf(type)?.line),
      tags: joined(parent?.tags ?? [], tagsIn(classUses)),
      useCases: joined(parent?.useCases ?? [], useCasesIn(classUses)),
      extensions: rowSources ? attached.map((one) => (rowSources.includes(one) ? withoutRows(one) : one)) : attached,
      rowSources,
      members,
      perClass: getAnnotation(TestInstance, type)?.value === 'per-class',
      hasRandomOrder: getAnnotation(TestMethodOrder, type)?.value === 'random',
      timeout: getAnnotation(Timeout, type)?.value ?? parent?.timeout ?? this.settings.timeout,
      retries: getAnnotation(Retry, type)?.value ?? parent?.retries ?? this.settings.retry,
      only: getAnnotation(Only, type) !== undefined || (parent?.only ?? false),
      hooks: noHooks(),
      tests: [],
      children: [],
    };
    for (const member of members) {
      for (const role of rolesOf(member)) {
        if (isTestKind(role)) node.tests.push(this.buildTest(node, member, role));
        else node.hooks[role].push(this.buildMethod(node, member));
      }
    }
    node.hooks.AfterEach.reverse();
    node.hooks.AfterAll.reverse();
    node.tests = this.orderTests(node);
    return node;
  }

  orderSuites(nodes: readonly SuiteNode[]): SuiteNode[] {
    const { shuffle, seed } = this.settings;
    return byOrder(
      shuffle ? shuffled(nodes, seed, this.file) : nodes,
      ({ type }) => type && getAnnotation(Order, type),
    );
  }

  buildMethod(parent: ClassNode, member: MemberRecord): MethodNode {
    const source = findMemberFacts(parent.type, member.name, member.static);
    const location = source && { file: projectPath(this.settings.root, source.module.file), line: source.facts.line };
    const timeout = firstValuesIn(member.uses, Timeout)?.value ?? parent.timeout;
    const call: MethodNode['call'] = (instance, args) => {
      const receiver = member.static ? parent.type : instance!;
      return Reflect.apply(readMember(member, receiver) as AnyFunction, receiver, args);
    };
    return { member, name: sourceNameOf(member.name), source, location: location ?? parent.location, timeout, call };
  }

  private buildTest(parent: ClassNode, member: MemberRecord, kind: TestKind): MethodTest {
    const { name, source, location, timeout, call } = this.buildMethod(parent, member);
    const { uses } = member;
    const info: TestInfo = {
      id: this.uniqueId(idWithin(parent.id, name)),
      kind: 'test',
      file: this.file,
      className: parent.className,
      method: name,
      suites: parent.suites,
      name: firstValuesIn(uses, DisplayName)?.value ?? name,
      location,
      tags: joined(parent.tags, tagsIn(uses)),
      useCases: joined(parent.useCases, useCasesIn(uses)),
    };
    const extensions = this.withExtensions(parent.extensions, extensionsIn(uses));
    const retries = firstValuesIn(uses, Retry)?.value ?? parent.retries;
    const only = parent.only || firstValuesIn(uses, Only) !== undefined;
    return {
      member,
      key: member.name,
      name,
      source,
      location,
      timeout,
      call,
      kind,
      parent,
      info,
      extensions,
      retries,
      only,
    };
  }

  private orderTests(node: ClassNode): MethodTest[] {
    const { tests } = node;
    const orderOf = (test: MethodTest): { value: number } | undefined => firstValuesIn(test.member.uses, Order);
    const stated = getAnnotation(TestMethodOrder, node.type)?.value;
    switch (stated ?? (this.settings.shuffle ? 'random' : 'declared')) {
      case 'name':
        return tests.toSorted((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
      case 'order':
        return byOrder(tests, orderOf);
      case 'random':
        return shuffled(tests, this.settings.seed, node.id);
      case 'declared':
        return tests;
    }
  }

  /** An extension that is attached twice counts once. */
  private withExtensions(inherited: readonly Extension[], sources: readonly ExtensionSource[]): readonly Extension[] {
    if (sources.length === 0) return inherited;
    const extensions = [...inherited];
    for (const source of sources) {
      if (extensions.some((extension) => (this.constructed.get(extension) ?? extension) === source)) continue;
      const extension = typeof source === 'function' ? new source() : source;
      this.constructed.set(extension, source);
      extensions.push(extension);
    }
    return extensions.sort((a, b) => Number(a.innermost ?? false) - Number(b.innermost ?? false));
  }

  uniqueId(wanted: string): string {
    let id = wanted;
    let copy = this.usedIds.get(wanted) ?? 1;
    while (this.usedIds.has(id)) id = `${wanted}~${++copy}`;
    this.usedIds.set(id, 1).set(wanted, copy);
    return id;
  }
}
