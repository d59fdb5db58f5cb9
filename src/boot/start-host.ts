import { useCodeCache } from './code-cache';

process.on('exit', useCodeCache());
(require('../worker/hosting/host') as typeof import('../worker/hosting/host')).serveAsHost();
