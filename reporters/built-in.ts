import { consoleReporter } from './console/console';
import { dotReporter } from './console/dot';
import { exceptionLogReporter } from './exception-log';
import { githubReporter } from './github/github';
import { htmlReporter } from './html/html';
import { jsonReporter } from './json';
import { junitReporter } from './junit/junit';
import type { ReporterFactory } from './reporter';
import { tapReporter } from './tap';

export { junitReporter };

export const builtInReporters: Record<string, ReporterFactory> = {
  console: (context) => consoleReporter(context, { alwaysTree: false }),
  tree: (context) => consoleReporter(context, { alwaysTree: true }),
  dot: dotReporter,
  junit: (context) => junitReporter(context, { locations: false }),
  'exception-log': exceptionLogReporter,
  tap: tapReporter,
  json: jsonReporter,
  github: githubReporter,
  html: htmlReporter,
};
