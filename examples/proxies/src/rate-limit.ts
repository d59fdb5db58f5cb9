import { defineAnnotation, intercept } from 'annot-test/annotations';

export class RateLimitError extends Error {
  override name = 'RateLimitError';
}

/** Allows each object so many calls of the method in any span of `perMs` milliseconds. */
export const RateLimit = defineAnnotation('RateLimit', {
  targets: ['method'],
  defaults: { calls: 0, perMs: 1000 },
  required: ['calls'],
});

const callTimes = new WeakMap<object, Map<string | symbol, number[]>>();

intercept(RateLimit, ({ target, name, values: { calls, perMs }, proceed }) => {
  const byMethod = callTimes.get(target) ?? new Map<string | symbol, number[]>();
  const now = Date.now();
  const recent = (byMethod.get(name) ?? []).filter((time) => now - time < perMs);
  if (recent.length >= calls) throw new RateLimitError(`${String(name)}() allows ${calls} calls in ${perMs} ms.`);
  callTimes.set(target, byMethod.set(name, [...recent, now]));
  return proceed();
});
