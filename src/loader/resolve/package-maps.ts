// The `exports` and `imports` of a package.json, matched as Node's resolution algorithm says.

type PathMap = Readonly<Record<string, unknown>>;

/** `null` where the map shuts the path out, and `undefined` where no condition fits. */
function pickTarget(target: unknown, conditions: readonly string[], isValid: RegExp): string | null | undefined {
  if (typeof target === 'string') return isValid.test(target) ? target : null;
  if (typeof target !== 'object' || target === null) return null;
  if (Array.isArray(target)) {
    const picked = target.map((choice) => pickTarget(choice, conditions, isValid));
    return picked.find(Boolean) ?? (picked.length === 0 || picked.includes(null) ? null : undefined);
  }
  for (const [condition, inner] of Object.entries(target)) {
    if (condition !== 'default' && !conditions.includes(condition)) continue;
    const picked = pickTarget(inner, conditions, isValid);
    if (picked !== undefined) return picked;
  }
  return undefined;
}

/** Of the patterns that fit, the one with the longest start wins, and then the longest. */
function bestPattern(map: PathMap, request: string): { key: string; filling: string } | undefined {
  let best: { key: string; filling: string } | undefined;
  for (const key of Object.keys(map)) {
    const star = key.indexOf('*');
    if (star < 0 || request.length < key.length || !request.startsWith(key.slice(0, star))) continue;
    const ending = key.slice(star + 1);
    const isBetter = !best || (star - best.key.indexOf('*') || key.length - best.key.length) > 0;
    if (isBetter && request.endsWith(ending))
      best = { key, filling: request.slice(star, request.length - ending.length) };
  }
  return best;
}

function match(map: PathMap, request: string, conditions: readonly string[], isValid: RegExp): string | undefined {
  if (Object.hasOwn(map, request)) return pickTarget(map[request], conditions, isValid) ?? undefined;
  const pattern = bestPattern(map, request);
  if (!pattern || /(?:^|[\\/])(?:\.\.?|node_modules)(?:[\\/]|$)/.test(pattern.filling)) return undefined;
  return pickTarget(map[pattern.key], conditions, isValid)?.replaceAll('*', () => pattern.filling);
}

/** `subpath` is `.` or starts with `./`. So does the result. */
export function matchExport(exports: unknown, subpath: string, conditions: readonly string[]): string | undefined {
  const hasSubpaths = typeof exports === 'object' && Object.keys(exports ?? {})[0]?.startsWith('.');
  return match(hasSubpaths ? (exports as PathMap) : { '.': exports }, subpath, conditions, /^\.\//);
}

/** Gives a path that starts with `./`, or another package's specifier. */
export function matchImport(imports: unknown, specifier: string, conditions: readonly string[]): string | undefined {
  return match(Object(imports) as PathMap, specifier, conditions, /^(?:\.\/|[^./])/);
}
