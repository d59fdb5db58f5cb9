import type { ImportLink } from '../imports/import-link';
import type { Exports, ModuleRecord } from '../module-record';
import type { ExportNames, Route } from './export-names';

const { defineProperty, getOwnPropertyDescriptor } = Object;

function readThrough(route: Route, name: string): unknown {
  let chosen = route.link;
  for (let next: Route | undefined = route; next; next = next.outer) if (next.link.isReplaced) chosen = next.link;
  return chosen.read(name);
}

/**
 * The object of a standard module's exports. A package exports hundreds of names of which a file uses a few, so each
 * is added when it is first asked for. One that cannot change is a plain property, which a stubbing library can replace.
 */
export class ExportValues {
  readonly object = Object.create(null) as Exports;
  /** The names that are accessors. */
  private live: Set<string> | undefined = undefined;
  private isWhole = false;

  constructor(
    private readonly record: ModuleRecord,
    private readonly names: ExportNames,
    private readonly read: (variable: number) => unknown,
    private readonly valuesOf: (record: ModuleRecord) => ExportValues | undefined,
  ) {}

  expose(name: string): void {
    if (name in this.object) return;
    const own = this.names.own.get(name);
    if (!own) return this.exposeStarred(name);
    if (own.request !== undefined) return this.exposeFrom({ link: this.names.links[own.request]! }, own.imported, name);
    if (own.isStable && this.record.state === 'done') this.object[name] = this.read(own.variable);
    else this.defineLive(name, () => this.read(own.variable));
  }

  whole(): Exports {
    const { object } = this;
    if (this.isWhole) return object;
    this.isWhole = !this.names.isOpen;
    for (const name of this.names.all().sort()) {
      const earlier = getOwnPropertyDescriptor(object, name);
      // The language lists them in order, and an object lists its keys as they were added.
      if (earlier && delete object[name]) defineProperty(object, name, earlier);
      else this.expose(name);
      if (this.record.owner === 'project' && this.names.isUnlisted(name))
        defineProperty(object, name, { enumerable: false });
    }
    return defineProperty(object, Symbol.toStringTag, { value: 'Module' });
  }

  /** Call this when the module has run. */
  settle(): void {
    for (const name of this.live ?? []) {
      const own = this.names.own.get(name);
      if (own && own.request === undefined && own.isStable) this.fix(name, this.read(own.variable));
    }
  }

  private exposeStarred(name: string): void {
    const route = this.names.routeTo(name);
    if (route) return this.exposeFrom(route, name, name);
    if (!this.names.isOpen) return;
    this.defineLive(name, () => {
      const late = this.names.routeTo(name);
      return late && readThrough(late, name);
    });
  }

  private exposeFrom(route: Route, imported: string, name: string): void {
    // A project file's re-export stays live, so that a stub or a mock behind it shows.
    if (this.record.owner === 'package' && this.isFixed(route.link, imported, name))
      this.object[name] = route.link.read(imported);
    else this.defineLive(name, () => readThrough(route, imported));
  }

  private isFixed({ record }: ImportLink, imported: string, name: string): boolean {
    if (record.state !== 'done' || record.owner === 'project') return false;
    const values = imported === '*' ? undefined : this.valuesOf(record);
    // This ends the search, should re-exports go round in a circle.
    this.object[name] = undefined;
    values?.expose(imported);
    return !values?.live?.has(imported);
  }

  private defineLive(name: string, get: () => unknown): void {
    (this.live ??= new Set()).add(name);
    defineProperty(this.object, name, {
      get,
      set: (value) => this.fix(name, value),
      enumerable: true,
      configurable: true,
    });
  }

  private fix(name: string, value: unknown): void {
    this.live!.delete(name);
    defineProperty(this.object, name, { value, writable: true });
  }
}
