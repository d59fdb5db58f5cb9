import 'node:assert/strict';
import 'node:async_hooks';
import 'node:perf_hooks';
import { useCodeCache } from './code-cache';
import { tuneV8 } from './tune-v8';

tuneV8();
const saveCodeCache = useCodeCache();
(require('../worker/main') as typeof import('../worker/main')).startWorker(saveCodeCache);
