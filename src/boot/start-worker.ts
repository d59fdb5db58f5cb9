import { isDeepStrictEqual } from 'node:util';
import { tuneV8 } from '../system/v8-flags';
import { useCodeCache } from './code-cache';

// Every worker needs these parts of Node, which load faster before V8's flags have changed.
for (const name of ['assert/strict', 'perf_hooks']) process.getBuiltinModule(name);
// These two calls load Node's comparisons, and its resolver for packages with `exports`.
isDeepStrictEqual(0, 0);
require.resolve('get-tsconfig');

tuneV8();
const saveCodeCache = useCodeCache();
(require('../system/node-warnings') as typeof import('../system/node-warnings')).hideRequireWarning();
(require('../worker/main') as typeof import('../worker/main')).startWorker(saveCodeCache);
