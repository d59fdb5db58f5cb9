import { detectedNames } from '../commonjs/detected-names';
import { hasOwnDefault, snapshotOf, viewOf, type View } from './interop';
import type { Exports, ModuleRecord, Slot } from '../module-record';

/** One import. Compiled code reads `exports`, `default` and `namespace` at each use of an imported name. */
export class ImportLink {
  private slot: Slot;
  /** What `exports` gives, once that cannot change. */
  private settled: unknown = undefined;
  /** As after a `require`, the importer keeps the object that it got, even if the module later exports another. */
  private pinned: { exports: unknown } | undefined = undefined;
  private ownDefault: boolean | undefined = undefined;
  private view: object | undefined = undefined;

  constructor(
    private readonly importer: ModuleRecord,
    public record: ModuleRecord,
    private readonly interop: View,
    /** Present where the importer is a standard module, and reads no others through `exports`. */
    private readonly names?: readonly string[],
  ) {
    this.slot = importer.linker.slotFor(record, importer);
  }

  get exports(): unknown {
    return this.slot.replacement ?? this.settled ?? this.look();
  }

  get default(): unknown {
    if (this.ownDefault ?? this.findOwnDefault()) return (this.exports as Exports).default;
    return this.slot.replacement ?? this.whole;
  }

  get namespace(): unknown {
    const { record, interop } = this;
    if (this.slot.replacement ?? this.view) return this.slot.replacement ?? this.view;
    if (record.standard && !this.isRequired) return record.standard.namespace();
    const { whole } = this;
    if (this.findOwnDefault() && (interop !== 'none' || (whole as Exports).__esModule)) return this.exports;
    const view = viewOf(whole, this.default, interop === 'node' && !record.supply ? detectedNames(record) : undefined);
    return record.state === 'done' ? (this.view = view) : view;
  }

  get isReplaced(): boolean {
    return this.slot.replacement !== undefined;
  }

  /** `*` is the namespace. */
  read(name: string): unknown {
    if (name === '*') return this.namespace;
    const { standard } = this.record;
    if (standard) return ((this.slot.replacement as Exports | undefined) ?? standard.expose([name]))[name];
    if (name === 'default') return this.default;
    const exports = this.exports as Exports | null | undefined;
    return (exports === this.record.snapshot ? snapshotOf(this.record, [name]) : exports)?.[name];
  }

  leadTo(record: ModuleRecord): void {
    this.record = record;
    this.slot = this.importer.linker.slotFor(record, this.importer);
    this.settled = this.ownDefault = this.view = undefined;
  }

  /** Call this when the importer has had the module evaluated, as far as a cycle allows. */
  arrive(): this {
    const { record } = this;
    if (record.standard) return this;
    if (!this.names) this.pinned = { exports: record.module.exports };
    if (record.state === 'done') this.look();
    else this.importer.linker.noteCycle(this.importer, record);
    return this;
  }

  private get isRequired(): boolean {
    return this.interop === 'tsc' || this.interop === 'none';
  }

  private get whole(): unknown {
    const { standard, module } = this.record;
    if (!standard && this.isRequired && this.record.required !== module.exports) return this.record.required;
    return !standard ? (this.pinned ?? module).exports : this.isRequired ? standard.required() : standard.namespace();
  }

  private findOwnDefault(): boolean {
    const { record } = this;
    const found = (record.standard && !this.isRequired) || hasOwnDefault(record, this.whole, this.interop);
    if (record.state === 'done') this.ownDefault = found;
    return found;
  }

  private look(): unknown {
    const { record, names, importer } = this;
    if (record.standard) return (this.settled = names ? record.standard.expose(names) : this.whole);
    if (record.state !== 'done') return this.watchForCycle(this.whole);
    // A stub on a built-in has always reached project code, however that imports it.
    const isLive = !names || this.findOwnDefault() || (importer.owner === 'project' && !record.compiled);
    return (this.settled = isLive ? this.whole : snapshotOf(record, names));
  }

  private watchForCycle(exports: unknown): unknown {
    const { importer, record } = this;
    if (record.compiled?.output.summary.kind !== 'lenient' || typeof exports !== 'object' || !exports) return exports;
    return new Proxy(exports as Exports, {
      get(target, name) {
        const value = target[name as string];
        const isMissed = value === undefined && typeof name === 'string' && record.state !== 'done' && name !== 'then';
        if (isMissed) importer.linker.noteCycle(importer, record, name);
        return value;
      },
    });
  }
}
