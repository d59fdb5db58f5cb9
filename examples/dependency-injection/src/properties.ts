import { readFileSync } from 'node:fs';
import { defineAnnotation, getAnnotatedMembers } from 'annot-test/annotations';

/** Fills a field from a key. The field's initial value gives its type, and stays where the key is absent. */
export const Property = defineAnnotation('Property', {
  targets: ['field'],
  defaults: { value: '' },
  required: ['value'],
});

/** Reads `key = value` lines. A line that starts with `#` or `!` is a comment. */
export function readProperties(file: string): Map<string, string> {
  const lines = readFileSync(file, 'utf8').matchAll(/^[ \t]*([^#!\s=][^\s=]*)[ \t]*=(.*)$/gm);
  return new Map([...lines].map(([, key, value]) => [key!, value!.trim()]));
}

function convert(key: string, text: string, example: unknown): unknown {
  if (typeof example === 'number') {
    if (text === '' || Number.isNaN(Number(text))) throw new TypeError(`${key} must be a number, but is '${text}'.`);
    return Number(text);
  }
  if (typeof example === 'boolean') {
    if (text !== 'true' && text !== 'false') throw new TypeError(`${key} must be true or false, but is '${text}'.`);
    return text === 'true';
  }
  return text;
}

export function fromProperties<Instance extends object>(type: new () => Instance, file: string): Instance {
  const properties = readProperties(file);
  const instance = new type();
  for (const field of getAnnotatedMembers(Property, type)) {
    const key = field.values.value;
    const text = properties.get(key);
    if (text !== undefined) field.set(instance, convert(key, text, field.get(instance)));
  }
  return instance;
}
