import { launchEarly } from '../pool/processes/launch';
import { useCodeCache } from './code-cache';

const NEEDS_NO_WORKER = /^(?:-h|--help|-[vV]|--version|help|init|merge|--files-only|--inspect-brk.*)$/;

const args = process.argv.slice(2);
// The first worker boots while the rest of the CLI loads.
if (!args.some((arg) => NEEDS_NO_WORKER.test(arg))) launchEarly();
(require('../system/v8-flags') as typeof import('../system/v8-flags')).tuneV8();
process.on('exit', useCodeCache());
(require('../system/node-warnings') as typeof import('../system/node-warnings')).hideRequireWarning();
void (require('../cli/main') as typeof import('../cli/main')).main(args);
