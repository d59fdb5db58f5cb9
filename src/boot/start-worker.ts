import 'node:assert/strict';
import 'node:async_hooks';
import 'node:perf_hooks';
import { tuneV8 } from '../system/v8-flags';
import { useCodeCache } from './code-cache';

tuneV8();
const saveCodeCache = useCodeCache();
(require('../worker/main') as typeof import('../worker/main')).startWorker(saveCodeCache);
