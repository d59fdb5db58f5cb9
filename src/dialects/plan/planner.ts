// Turns declarations into the engine's tree.
import type { AnyClass } from '../../annotations/types';
import type { Extension } from '../../api/extension';
import type { TreeBuilder } from '../../engine/plan/build-tree';
import { noHooks, type CodeNode, type HookKind, type SuiteNode, type TestNode } from '../../engine/plan/tree';
import type { SourceLocation } from '../../events/events';
import { idWithin } from '../../events/names';
import { projectPath } from '../../system/paths';
import { shuffled } from '../../system/shuffle';
import type { Site } from '../call-site';
import {
  entriesIn,
  labelOf,
  settingOf,
  type Entry,
  type FileDefaults,
  type Hook,
  type Spec,
  type Suite,
} from '../declare/declarations';
import type { Dialect } from '../dialect';
import type { Caller } from '../run/caller';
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
  buildClass(type: AnyClass<object>, parent: SuiteNode): SuiteNode[];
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

const hasTests = ({ tests, children }: SuiteNode): boolean => tests.length + children.length > 0;

const withTags = (inherited: string[], own: readonly string[] | undefined): string[] =>
  own?.length ? [...new Set([...inherited, ...own])] : inherited;

export class Planner {
  private readonly focused: ReadonlySet<Suite | Spec>;
  private readonly lines: LineIndex;
  /** Only a shuffled run has to be told the written order. */
  private readonly positions?: ReadonlyMap<Entry, number>;
  private readonly files = new Map<string, string>();
  private readonly file: SuiteNode;

  constructor(private readonly input: PlanInput) {
    this.focused = input.dialect.findFocused(input.root);
    this.lines = new LineIndex(input.root);
    const isShuffled = (entry: Entry): boolean => entry.kind === 'suite' && entry.isShuffled === true;
    if (input.builder.settings.shuffle || [...entriesIn(input.root)].some(isShuffled))
      this.positions = new Map(Array.from(entriesIn(input.root), (entry, position) => [entry, position]));
    this.file = input.builder.buildFile(input.extensions);
  }

  plan(): SuiteNode[] {
    const { root, classes } = this.input;
    const seen = new Set([...entriesIn(root)].map((entry) => entry.kind === 'class' && entry.type));
    root.entries.unshift(
      ...classes.filter((type) => !seen.has(type)).map((type) => ({ kind: 'class', type }) as const),
    );
    const node = this.buildSuite(root, this.file);
    return hasTests(node) ? [node] : [];
  }

  private buildSuite(suite: Suite, named: SuiteNode): SuiteNode {
    const { builder, defaults, dialect } = this.input;
    const node: SuiteNode = {
      ...named,
      location: this.locate(suite.site),
      timeout: dialect.timeoutOf(suite) ?? this.file.timeout,
      retries: settingOf(suite, 'retries') ?? defaults.retries ?? this.file.retries,
      only: this.focused.has(suite),
      hasRandomOrder: suite.isShuffled,
      hooks: this.buildHooks(suite),
      tests: [],
      children: [],
    };
    // The engine runs a suite's tests before its inner suites. A test that must follow one gets a nameless suite.
    let holder: SuiteNode | undefined = node;
    for (const entry of this.inOrder(suite, node)) {
      if (entry.kind === 'spec') {
        if (!holder) node.children.push((holder = this.continuationOf(node)));
        holder.tests.push(this.buildTest(entry, holder, node));
      } else if (entry.kind !== 'hook') {
        const children = this.buildChildren(entry, node);
        node.children.push(...children);
        if (children.length > 0) holder = undefined;
      }
    }
    node.children = builder.orderSuites(node.children);
    // Extensions see each suite and class once, and the file is neither unless it has tests of its own.
    if (!suite.parent && !suite.entries.some(({ kind }) => kind === 'spec')) Object.assign(node, { extensions: [] });
    return node;
  }

  private inOrder({ entries, isShuffled }: Suite, { id }: SuiteNode): readonly Entry[] {
    const { shuffle, seed } = this.input.builder.settings;
    if (!shuffle && !isShuffled) return this.input.dialect.orderEntries(entries);
    const specs = entries.filter(({ kind }) => kind === 'spec');
    return [...shuffled(specs, seed, id), ...entries.filter(({ kind }) => kind !== 'spec')];
  }

  private continuationOf(parent: SuiteNode): SuiteNode {
    return { ...parent, parent, extensions: [], hooks: noHooks(), tests: [], children: [] };
  }

  private buildChildren(entry: Exclude<Entry, Spec | Hook>, parent: SuiteNode): SuiteNode[] {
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
      tags: withTags(parent.tags, entry.tags),
      extensions: mode === 'skip' || mode === 'todo' ? [SKIPS[mode], ...parent.extensions] : parent.extensions,
    });
    return hasTests(node) ? [node] : [];
  }

  private buildTest(spec: Spec, holder: SuiteNode, suite: SuiteNode): TestNode {
    const { builder, caller, dialect } = this.input;
    const { title: name, mode, body } = spec;
    const { className, suites, useCases } = suite;
    const idPart = asIdPart(name);
    const [id, key] = [builder.uniqueId(idWithin(suite.id, idPart)), Symbol(idPart)];
    const [location, tags] = [this.locate(spec.site), withTags(suite.tags, spec.tags)];
    const skip = mode && mode !== 'only' ? mode : body ? undefined : dialect.skipsBodiless;
    caller.specs.set(key, spec);
    return {
      kind: 'Test',
      key,
      name,
      location,
      parent: holder,
      info: { id, kind: 'test', file: builder.file, className, method: name, suites, name, location, tags, useCases },
      timeout: dialect.timeoutOf(spec) ?? this.file.timeout,
      mayOverrun: dialect.allowsOverrun,
      retries: spec.retries ?? suite.retries,
      only: this.focused.has(spec),
      extensions: skip ? [SKIPS[skip]] : suite.extensions,
      isConcurrent: spec.isConcurrent,
      position: this.positions?.get(spec),
      isAt: (line) => this.lines.selects(line, spec),
      call: () => caller.call(spec),
    };
  }

  private buildHooks({ entries }: Suite): SuiteNode['hooks'] {
    const declared = entries.filter((entry) => entry.kind === 'hook');
    const hooks = noHooks();
    for (const role of Object.keys(hooks) as HookKind[]) {
      const ofRole = declared.filter((hook) => hook.role === role);
      hooks[role] = this.input.dialect.orderHooks(role, ofRole).map((hook) => this.buildHook(hook));
    }
    return hooks;
  }

  private buildHook(hook: Hook): CodeNode {
    const { caller, dialect } = this.input;
    const timeout = dialect.timeoutOf(hook) ?? this.file.timeout;
    return {
      name: hook.word,
      label: labelOf(hook),
      location: this.locate(hook.site),
      timeout,
      mayOverrun: dialect.allowsOverrun,
      call: () => caller.call(hook),
    };
  }

  locate(site: Site | undefined): SourceLocation {
    const { file, settings } = this.input.builder;
    if (!site) return { file, line: 1 };
    if (!this.files.has(site.path)) this.files.set(site.path, projectPath(settings.root, site.path));
    return { file: this.files.get(site.path)!, line: site.line };
  }
}
