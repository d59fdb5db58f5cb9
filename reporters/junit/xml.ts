import type { Output } from '../shared/results';
import { printable } from '../shared/text';

export type Attributes = Record<string, string | number | undefined>;

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\n': '&#10;',
  '\t': '&#9;',
};

function escapeXml(text: string, special: RegExp): string {
  return printable(text).replace(special, (character) => ENTITIES[character] ?? character);
}

function openTag(name: string, attributes: Attributes): string {
  let tag = `<${name}`;
  for (const [key, value] of Object.entries(attributes)) {
    // A parser turns a bare line break or tab in an attribute into a space.
    if (value !== undefined) tag += ` ${key}="${escapeXml(String(value), /[&<>"\n\t]/g)}"`;
  }
  return tag;
}

export function textElement(name: string, attributes: Attributes, text: string): string {
  return `${openTag(name, attributes)}>${escapeXml(text, /[&<>]/g)}</${name}>`;
}

/** Gives one string for each tag or text element, so that a parent can indent them without touching any text. */
export function element(name: string, attributes: Attributes, children: string[] = []): string[] {
  const tag = openTag(name, attributes);
  return children.length === 0 ? [`${tag}/>`] : [`${tag}>`, ...children.map((child) => `  ${child}`), `</${name}>`];
}

export function outputElements({ stdout, stderr }: Output): string[] {
  return [
    ...(stdout ? [textElement('system-out', {}, stdout)] : []),
    ...(stderr ? [textElement('system-err', {}, stderr)] : []),
  ];
}

/** No thousands separator: the schema's pattern accepts plain digits, and most readers accept nothing else. */
export function formatSeconds(durationMs: number): string {
  return (Math.max(durationMs, 0) / 1000).toFixed(3);
}
