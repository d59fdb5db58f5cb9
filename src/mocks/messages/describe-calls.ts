import { describeCallSite, type CallSite } from '../call-site';
import type { Call, CallPattern } from '../recording/calls';
import { showValue } from './show-value';

export const MAX_LISTED = 10;

export function showMethod({ mock, method }: Pick<CallPattern, 'mock' | 'method'>): string {
  return method === '' ? mock.name : `${mock.name}.${String(method)}`;
}

export function showPattern(pattern: CallPattern): string {
  return `${showMethod(pattern)}(${pattern.args.map(showValue).join(', ')})`;
}

export function showPlace(site: CallSite | undefined): string {
  const place = describeCallSite(site);
  return place ? `  at ${place}` : '';
}

export function listCalls(calls: readonly Call[]): string[] {
  const lines = calls.slice(0, MAX_LISTED).map((call) => `  ${showPattern(call)}${showPlace(call.site)}`);
  return calls.length > MAX_LISTED ? [...lines, `  and ${calls.length - MAX_LISTED} more`] : lines;
}
