import { resolve } from 'node:path';
import type { LoaderOptions } from './create-loader';
import { statOf } from './files';

type Rule = readonly [accepts: (value: unknown) => boolean, wanted: string];

const isFunction = (value: unknown): boolean => typeof value === 'function';
const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isList = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const filterRule: Rule = [(value) => isFunction(value) || isList(value), 'a list of ids and globs, or a function'];

const RULES: Record<keyof LoaderOptions, Rule> = {
  root: [isText, "a folder's path"],
  parent: [(value) => typeof value === 'object' && value !== null, 'a loader made by createLoader'],
  delegate: filterRule,
  allow: filterRule,
  transform: [isFunction, 'a function'],
  source: [isFunction, 'a function'],
  reload: [isList, "a list of packages' names"],
  tsconfig: [isText, "a file's path"],
};

export function checkLoaderOptions(options: LoaderOptions): void {
  const refuse = (reason: string): never => {
    throw new TypeError(`createLoader: ${reason}`);
  };
  if (typeof options !== 'object' || options === null)
    refuse("the options must be an object, such as { root: 'src' }.");
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, name))
      refuse(`there is no option '${name}'. The options are: ${Object.keys(RULES).join(', ')}.`);
    const [accepts, wanted] = RULES[name as keyof LoaderOptions];
    if (value !== undefined && !accepts(value)) refuse(`'${name}' must be ${wanted}.`);
  }
  if (options.tsconfig && !statOf(resolve(options.root ?? '.', options.tsconfig))) {
    refuse(
      `there is no file ${resolve(options.root ?? '.', options.tsconfig)}. Check 'tsconfig', which is relative to the root.`,
    );
  }
}
