import type { ModuleShape } from '../../compile/output';
import { detectedNames } from '../commonjs/detected-names';
import type { ImportLink } from '../imports/import-link';
import type { ModuleRecord } from '../module-record';

type Own = { variable: number; isStable: boolean; request?: undefined } | { request: number; imported: string };

/** The way to a name through `export *`: the last link, and the ones that lead to it. */
export interface Route {
  readonly link: ImportLink;
  readonly outer?: Route;
}

/** What a name leads to. It is `unknown` behind a module whose names show only when it has run. */
export type Origin = { record: ModuleRecord; variable: number | string } | 'unknown' | 'ambiguous' | undefined;

interface Stars {
  readonly routes: Map<string, Route>;
  /** The names that more than one module has. */
  readonly contested: Map<string, Route[]>;
  /** The ways to modules that are not standard ones. */
  readonly foreign: Route[];
}

const ownNames = new WeakMap<ModuleShape, Map<string, Own>>();

function ownNamesOf(shape: ModuleShape): Map<string, Own> {
  let names = ownNames.get(shape);
  if (!names) {
    ownNames.set(shape, (names = new Map()));
    for (const [name, variable, isStable] of shape.locals) names.set(name, { variable, isStable });
    for (const [name, request, imported] of shape.indirect) names.set(name, { request, imported });
  }
  return names;
}

/** Which names a standard module exports, and where each comes from. It evaluates nothing. */
export class ExportNames {
  readonly own: ReadonlyMap<string, Own>;
  links: readonly ImportLink[] = [];
  private stars: Stars | undefined = undefined;

  constructor(
    private readonly record: ModuleRecord,
    private readonly shape: ModuleShape,
    private readonly namesOf: (record: ModuleRecord) => ExportNames | undefined,
  ) {
    this.own = ownNamesOf(shape);
  }

  /** Whether more may show, once a module behind `export *` has run. */
  get isOpen(): boolean {
    return this.readStars().foreign.some(({ link }) => link.record.state !== 'done');
  }

  all(): string[] {
    const { routes, contested, foreign } = this.readStars();
    const starred = [...routes.keys()].filter((name) => !contested.has(name) || this.routeTo(name));
    const more = foreign.flatMap(({ link }) => Object.keys(Object(link.record.module.exports) as object));
    return [...new Set([...this.own.keys(), ...starred, ...more.filter((name) => name !== 'default')])];
  }

  isUnlisted(name: string): boolean {
    const route = this.own.has(name) ? undefined : this.routeTo(name);
    return (route ? this.namesOf(route.link.record) : this)?.shape.unlisted.includes(name) ?? false;
  }

  /** For a name that is not its own. */
  routeTo(name: string): Route | undefined {
    if (name === 'default') return undefined;
    const { routes, contested, foreign } = this.readStars();
    // One of them may only lead back here.
    const leadsOn = ({ link }: Route): unknown =>
      this.originBehind(link.record, name, new Map([[this, new Set([name])]]));
    if (contested.has(name))
      return this.originOf(name) === 'ambiguous' ? undefined : contested.get(name)!.find(leadsOn);
    return routes.get(name) ?? foreign.find(({ link }) => name in Object(link.record.module.exports));
  }

  originOf(name: string, seen = new Map<ExportNames, Set<string>>()): Origin {
    const asked = seen.get(this) ?? seen.set(this, new Set()).get(this)!;
    if (asked.size === asked.add(name).size) return undefined;
    const own = this.own.get(name);
    if (own?.request !== undefined) return this.originBehind(this.links[own.request]!.record, own.imported, seen);
    if (own || name === 'default') return own && { record: this.record, variable: own.variable };

    const { routes, contested, foreign } = this.readStars();
    const sources = contested.has(name)
      ? this.shape.stars.map((request) => this.links[request]!)
      : [routes.get(name) ?? foreign].flat().map(({ link }) => link);
    const origins = sources.map(({ record }) => this.originBehind(record, name, seen));
    const [first, ...others] = origins.filter((origin) => typeof origin === 'object');
    const differs = others.some(({ record, variable }) => record !== first!.record || variable !== first!.variable);
    if (differs || origins.includes('ambiguous')) return 'ambiguous';
    return first ?? (origins.includes('unknown') ? 'unknown' : undefined);
  }

  originBehind(record: ModuleRecord, name: string, seen?: Map<ExportNames, Set<string>>): Origin {
    if (name === '*') return { record, variable: name };
    const names = this.namesOf(record);
    if (names) return names.originOf(name, seen);
    const detected = name === 'default' ? undefined : detectedNames(record);
    return !detected ? 'unknown' : detected.has(name) ? { record, variable: name } : undefined;
  }

  private readStars(): Stars {
    if (this.stars) return this.stars;
    const stars: Stars = { routes: new Map(), contested: new Map(), foreign: [] };
    const visited = new Set<ModuleRecord>([this.record]);
    const visit = ({ shape, links }: ExportNames, outer?: Route): void => {
      for (const request of shape.stars) {
        const link = links[request]!;
        if (visited.size === visited.add(link.record).size) continue;
        const [route, names] = [{ link, outer }, this.namesOf(link.record)];
        if (!names) stars.foreign.push(route);
        for (const name of names?.own.keys() ?? []) {
          const first = stars.routes.get(name);
          if (first) stars.contested.set(name, [...(stars.contested.get(name) ?? [first]), route]);
          else if (name !== 'default') stars.routes.set(name, route);
        }
        if (names) visit(names, route);
      }
    };
    visit(this);
    return (this.stars = stars);
  }
}
