// A function asks for fixtures by taking its context apart, which only its text shows.
import type { Body } from '../../declare/declarations';

const STRINGS_AND_COMMENTS = /(['"`])(?:\\.|(?!\1)[^\\])*\1|\/\/.*|\/\*[^]*?\*\//g;

/** The items of the list that the text's first bracket opens. */
function itemsOf(text: string): string[] {
  const items = [''];
  let depth = 0;
  for (const sign of text.slice(text.search(/[({]/) + 1)) {
    if ('([{'.includes(sign)) depth++;
    else if (')]}'.includes(sign) && depth-- === 0) break;
    if (sign === ',' && depth === 0) items.push('');
    else items[items.length - 1] += sign;
  }
  return items.map((item) => item.trim()).filter(Boolean);
}

function parametersOf(body: Body): string[] {
  const text = Function.prototype.toString
    .call(body)
    .replace(STRINGS_AND_COMMENTS, (found) => (/^['"][\w$-]+['"]$/.test(found) ? found.slice(1, -1) : ' '));
  const bare = /^(?:async\s+)?([\w$]+)\s*=>/.exec(text)?.[1];
  return bare ? [bare] : itemsOf(text.slice(text.indexOf('(')));
}

export function namesAskedBy(body: Body, position: number): string[] {
  const parameter = parametersOf(body)[position];
  if (parameter === undefined) return [];
  const names = parameter.startsWith('{') ? itemsOf(parameter).map((item) => item.split(/[:=]/)[0]!.trim()) : undefined;
  if (names && !names.at(-1)?.startsWith('...')) return names;
  throw new TypeError(
    `With fixtures, a function has to name those that it needs, as in ({ db }) => {}, but this one takes ${parameter}.`,
  );
}
