import 'node:assert/strict';
import 'node:async_hooks';
import 'node:perf_hooks';
import { useCodeCache } from './code-cache';
import { tuneV8 } from './tune-v8';

tuneV8();
useCodeCache();
require('../worker/main');
