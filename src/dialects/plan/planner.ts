// Turns declarations into the engine's tree: a suite is a class with no code, whose members are functions.
import type { MemberRecord } from '../../annotations/records';
import type { AnyClass } from '../../annotations/types';
import { Execution } from '../../api/marks/execution';
import type { Extension } from '../../api/extension';
import type { TreeBuilder } from '../../engine/plan/build-tree';
import type { ClassNode, MethodNode, TestNode } from '../../engine/plan/tree';
import type { SourceLocation } from '../../events/events';
import { idWithin } from '../../events/names';
import { projectPath } from '../../system/paths';
import { shuffled } from '../../system/shuffle';
import type { Site } from '../call-site';
import { entriesIn, settingOf, type Entry, type Hook, type Spec, type Suite } from '../declare/declarations';
import { labelOf, type Caller, type FileDefaults } from '../run/caller';
import type { Dialect } from '../settings';
import { findFocused } from './focus';
import { LineIndex } from './lines';

export interface PlanInput {
  readonly root: Suite;
  readonly dialect: Dialect;
  readonly defaults: FileDefaults;
  readonly caller: Caller;
  /** For every test of the file. */
  readonly extensions: readonly Extension[];
  readonly builder: TreeBuilder;
  readonly classes: readonly AnyClass<object>[];
  buildClass(type: AnyClass<object>, parent: ClassNode): ClassNode[];
}

const skipping = (skip: string): Extension => ({ eager: true, condition: () => ({ skip }) });
const SKIPS = { skip: skipping('skipped'), todo: skipping('todo'), pending: skipping('pending') };

/** These characters have a meaning in an id. */
function asIdPart(title: string): string {
  return (
    title.replace(/[.[@%\n\r]|:$/g, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`) ||
    '%'
  );
}

const noHooks = (): ClassNode['hooks'] => ({ BeforeAll: [], BeforeEach: [], AfterEach: [], AfterAll: [] });
const hasTests = ({ tests, children }: ClassNode): boolean => tests.length + children.length > 0;

const CONCURRENT = [{ annotation: Execution, name: 'Execution', values: { mode: 'concurrent' } }];

/** As in Jest, a suite's concurrent tests all run where the first of them stands. */
function withConcurrentTogether(entries: readonly Entry[]): readonly Entry[] {
  const isConcurrent = (entry: Entry): boolean => entry.kind === 'spec' && entry.isConcurrent === true;
  const first = entries.findIndex(isConcurrent);
  if (first < 0) return entries;
  return entries.filter((entry) => !isConcurrent(entry)).toSpliced(first, 0, ...entries.filter(isConcurrent));
}

export class Planner {
  private readonly focused: ReadonlySet<Suite | Spec>;
  private readonly lines: LineIndex;
  /** Only a shuffled run has to be told the written order. */
  private readonly positions?: ReadonlyMap<Entry, number>;
  private readonly files = new Map<string, string>();
  /** The node of a class with no annotation, which has what the configuration says. */
  private readonly blank: ClassNode;

  constructor(private readonly input: PlanInput) {
    this.focused = findFocused(input.root, input.dialect);
    this.lines = new LineIndex(input.root);
    if (input.builder.settings.shuffle)
      this.positions = new Map(Array.from(entriesIn(input.root), (entry, position) => [entry, position]));
    this.blank = { ...input.builder.buildClass(class {}), perClass: true, isGroup: true };
  }

  plan(): ClassNode[] {
    const { root, classes, builder, extensions } = this.input;
    const seen = new Set([...entriesIn(root)].map((entry) => entry.kind === 'class' && entry.type));
    root.entries.unshift(
      ...classes.filter((type) => !seen.has(type)).map((type) => ({ kind: 'class', type }) as const),
    );
    const names = { id: `${builder.file}::`, className: '', suites: [] };
    const node = this.buildSuite(root, {
      ...this.blank,
      ...names,
      extensions: [...extensions, ...this.blank.extensions],
    });
    return hasTests(node) ? [node] : [];
  }

  private buildSuite(suite: Suite, named: ClassNode): ClassNode {
    const { builder, defaults } = this.input;
    const node: ClassNode = {
      ...named,
      location: this.locate(suite.site),
      timeout: settingOf(suite, 'timeout') ?? defaults.timeout ?? this.blank.timeout,
      retries: settingOf(suite, 'retries') ?? defaults.retries ?? this.blank.retries,
      only: this.focused.has(suite),
      hooks: noHooks(),
      tests: [],
      children: [],
    };
    // The engine runs a class's tests before its nested classes. A test that must follow one gets a nameless class.
    let holder: ClassNode | undefined = node;
    for (const entry of this.inOrder(suite, node)) {
      if (entry.kind === 'hook') {
        node.hooks[entry.role].push(this.buildHook(entry, node));
      } else if (entry.kind === 'spec') {
        if (!holder) node.children.push((holder = this.continuationOf(node)));
        holder.tests.push(this.buildTest(entry, holder, node));
      } else {
        const children = this.buildChildren(entry, node);
        node.children.push(...children);
        if (children.length > 0) holder = undefined;
      }
    }
    node.children = builder.orderClasses(node.children);
    // Extensions see each suite and class once, and the file is neither unless it has tests of its own.
    if (!suite.parent && !suite.entries.some(({ kind }) => kind === 'spec')) Object.assign(node, { extensions: [] });
    return node;
  }

  private inOrder({ entries }: Suite, { id }: ClassNode): readonly Entry[] {
    const { shuffle, seed } = this.input.builder.settings;
    if (this.input.dialect === 'jest' && !shuffle) return withConcurrentTogether(entries);
    const specs = entries.filter(({ kind }) => kind === 'spec');
    return [...(shuffle ? shuffled(specs, seed, id) : specs), ...entries.filter(({ kind }) => kind !== 'spec')];
  }

  private continuationOf(parent: ClassNode): ClassNode {
    return { ...parent, parent, extensions: [], hooks: noHooks(), tests: [], children: [] };
  }

  private buildChildren(entry: Exclude<Entry, Spec | Hook>, parent: ClassNode): ClassNode[] {
    const { builder, classes } = this.input;
    if (entry.kind === 'class') {
      const type = entry.type as AnyClass<object>;
      return classes.includes(type) ? this.input.buildClass(type, parent) : [];
    }
    const { title, mode } = entry;
    const node = this.buildSuite(entry, {
      ...parent,
      parent,
      id: builder.uniqueId(idWithin(parent.id, asIdPart(title))),
      className: parent.className ? `${parent.className}.${title}` : title,
      suites: [...parent.suites, title],
      extensions: mode === 'skip' ? [SKIPS.skip, ...parent.extensions] : parent.extensions,
    });
    return hasTests(node) ? [node] : [];
  }

  private buildTest(spec: Spec, holder: ClassNode, suite: ClassNode): TestNode {
    const { builder, caller, dialect } = this.input;
    const { title, mode, body } = spec;
    const member = this.memberFor(spec, asIdPart(title));
    const test = builder.buildTest(holder, member, 'Test');
    const location = this.locate(spec.site);
    const skip = mode && mode !== 'only' ? SKIPS[mode] : !body && dialect === 'mocha' ? SKIPS.pending : undefined;
    caller.specs.set(member.name, spec);
    return Object.assign(test, {
      name: title,
      location,
      info: Object.assign(test.info, { name: title, method: title, location }),
      timeout: spec.timeout ?? suite.timeout,
      retries: spec.retries ?? suite.retries,
      only: this.focused.has(spec),
      extensions: skip ? [skip] : suite.extensions,
      position: this.positions?.get(spec),
      isAt: (line: number) => this.lines.selects(line, spec),
    });
  }

  private buildHook(hook: Hook, suite: ClassNode): MethodNode {
    const { word: name, site, timeout = suite.timeout } = hook;
    return { member: this.memberFor(hook, name), name, label: labelOf(hook), location: this.locate(site), timeout };
  }

  private memberFor(declared: Spec | Hook, name: string): MemberRecord {
    const call = (): unknown => this.input.caller.call(declared);
    const uses = declared.kind === 'spec' && declared.isConcurrent ? CONCURRENT : [];
    return { name: Symbol(name), kind: 'method', static: false, private: false, uses, access: { get: () => call } };
  }

  private locate(site: Site | undefined): SourceLocation {
    const { file, settings } = this.input.builder;
    if (!site) return { file, line: 1 };
    if (!this.files.has(site.path)) this.files.set(site.path, projectPath(settings.root, site.path));
    return { file: this.files.get(site.path)!, line: site.line };
  }
}
