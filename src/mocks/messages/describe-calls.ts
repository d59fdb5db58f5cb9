import type { MemberName } from '../../annotations/types';
import { argumentsOf, type Call } from '../recording/call-log';
import { describeCallSite, type CallSite } from '../recording/call-site';
import type { MockState } from '../recording/mock-state';
import { showValue } from './show-value';

export const MAX_LISTED = 10;

export interface CallPattern {
  readonly mock: MockState;
  readonly method: MemberName;
  readonly args: readonly unknown[];
}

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
  const lines = calls
    .slice(0, MAX_LISTED)
    .map((call) => `  ${showPattern({ ...call, args: argumentsOf(call) })}${showPlace(call.site)}`);
  return calls.length > MAX_LISTED ? [...lines, `  and ${calls.length - MAX_LISTED} more`] : lines;
}
