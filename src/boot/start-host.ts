import { useCodeCache } from './code-cache';

process.on('exit', useCodeCache());
(require('../system/node-warnings') as typeof import('../system/node-warnings')).hideRequireWarning();
(require('../worker/hosting/host') as typeof import('../worker/hosting/host')).serveAsHost();
