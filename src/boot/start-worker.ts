import { useCodeCache } from './code-cache';

useCodeCache();
require('../worker/main');
