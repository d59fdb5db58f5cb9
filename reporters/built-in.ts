import { consoleReporter } from './console/console';
import { dotReporter } from './console/dot';
import { exceptionLogReporter } from './exception-log';
import { jsonReporter } from './json';
import { junitReporter } from './junit/junit';
import type { ReporterFactory } from './reporter';

export { junitReporter };

export const builtInReporters: Record<string, ReporterFactory> = {
  console: (context) => consoleReporter(context, { alwaysTree: false }),
  tree: (context) => consoleReporter(context, { alwaysTree: true }),
  dot: dotReporter,
  junit: (context) => junitReporter(context, { locations: false }),
  'exception-log': exceptionLogReporter,
  json: jsonReporter,
};
