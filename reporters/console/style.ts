import type { TestStatus } from '../../src/events/events';

export type Paint = (text: string) => string;
export type Style = Record<'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'cyan', Paint> & {
  /** Long output, messages and diffs are shown whole. */
  readonly isUnfolded?: boolean;
};

export const PLAIN_STYLE: Style = {
  bold: String,
  dim: String,
  red: String,
  green: String,
  yellow: String,
  cyan: String,
};

export function createStyle(color: boolean): Style {
  return color ? (require('picocolors') as typeof import('picocolors')).createColors(true) : PLAIN_STYLE;
}

const STATUS_COLORS = { passed: 'green', failed: 'red', skipped: 'yellow' } as const;
const STATUS_MARKS = { passed: '✓', failed: '✗', skipped: '○' };

export function paintAs(status: TestStatus, text: string, style: Style): string {
  return style[STATUS_COLORS[status]](text);
}

export function markOf(status: TestStatus, style: Style): string {
  return paintAs(status, STATUS_MARKS[status], style);
}
