import { toLogJson } from './shared/log-text';
import type { Reporter, ReporterContext } from './reporter';

export function jsonReporter(context: ReporterContext): Reporter {
  return { onEvent: (event) => context.write(`${toLogJson(event)}\n`) };
}
