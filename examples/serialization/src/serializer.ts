import { defineAnnotation, getAnnotatedMembers, getAnnotation, isAnnotationPresent } from 'annot-test/annotations';
import type { ClassLike } from 'annot-test/annotations';

/** Raise `version` when saved data no longer fits the class. */
export const Serializable = defineAnnotation('Serializable', { targets: ['class'], defaults: { version: 1 } });

/** The field is not saved, and reads back with its initial value. */
export const Transient = defineAnnotation('Transient', { targets: ['field'] });

/** What the method returns is saved in place of its object. */
export const WriteReplace = defineAnnotation('WriteReplace', { targets: ['method'] });

/** What the method returns is handed out in place of the object that was just read. */
export const ReadResolve = defineAnnotation('ReadResolve', { targets: ['method'] });

export class SerializationError extends Error {
  override name = 'SerializationError';
}

type SerializableClass = new () => object;

interface Saved {
  type: string;
  version: number;
  fields: Record<string, unknown>;
}

function applyHook(hook: typeof WriteReplace, object: object): object {
  const [method] = getAnnotatedMembers(hook, object.constructor);
  return method ? (method.get(object) as () => object).call(object) : object;
}

function versionOf(type: ClassLike): number {
  const serializable = getAnnotation(Serializable, type);
  if (!serializable) throw new SerializationError(`${type.name} is not @Serializable.`);
  return serializable.version;
}

function lastingFields(type: ClassLike, fields: object): [string, unknown][] {
  return Object.entries(fields).filter(([name]) => !isAnnotationPresent(Transient, type, name));
}

/** Saves trees of `@Serializable` objects, arrays and JSON's primitives. It reads back only the classes it is given. */
export class Serializer {
  constructor(private readonly classes: readonly SerializableClass[]) {}

  serialize(value: unknown): string {
    return JSON.stringify(this.write(value));
  }

  deserialize(text: string): unknown {
    return this.read(JSON.parse(text));
  }

  private write(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map((item) => this.write(item));

    const object = applyHook(WriteReplace, value);
    const type = object.constructor;
    const version = versionOf(type);
    const fields = lastingFields(type, object).map(([name, field]) => [name, this.write(field)]);
    return { type: type.name, version, fields: Object.fromEntries(fields) } satisfies Saved;
  }

  private read(data: unknown): unknown {
    if (typeof data !== 'object' || data === null) return data;
    if (Array.isArray(data)) return data.map((item) => this.read(item));

    const saved = data as Saved;
    const type = this.classes.find(({ name }) => name === saved.type);
    if (!type) throw new SerializationError(`${saved.type} is not among this serializer's classes.`);
    if (saved.version !== versionOf(type)) {
      throw new SerializationError(`${type.name} is at version ${versionOf(type)}, but the data at ${saved.version}.`);
    }
    const object = new type();
    for (const [name, field] of lastingFields(type, saved.fields)) {
      // Only declared fields, so that data cannot replace a method or the prototype.
      if (Object.hasOwn(object, name)) Reflect.set(object, name, this.read(field));
    }
    return applyHook(ReadResolve, object);
  }
}
