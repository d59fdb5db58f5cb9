import { consoleReporter } from './console/console';
import { dotReporter } from './console/dot';
import { exceptionLogReporter } from './exception-log';
import { githubReporter } from './github/github';
import { htmlReporter } from './html/html';
import { jsonReporter } from './json';
import { junitReporter } from './junit/junit';
import type { Reporter, ReporterContext } from './reporter';
import { tapReporter } from './tap';

export interface BuiltInOptions {
  readonly junitLocations?: boolean;
  readonly slowest?: number;
}

export const builtInReporters: Record<string, (context: ReporterContext, options?: BuiltInOptions) => Reporter> = {
  console: (context, options) => consoleReporter(context, { alwaysTree: false, slowest: options?.slowest }),
  tree: (context, options) => consoleReporter(context, { alwaysTree: true, slowest: options?.slowest }),
  dot: (context, options) => dotReporter(context, { slowest: options?.slowest }),
  junit: (context, options) => junitReporter(context, { locations: options?.junitLocations ?? false }),
  'exception-log': exceptionLogReporter,
  tap: tapReporter,
  json: jsonReporter,
  github: githubReporter,
  html: htmlReporter,
};
