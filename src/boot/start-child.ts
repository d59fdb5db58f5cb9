import { awaitTypeScript } from '../worker/children/await-typescript';
import { takeHandover } from '../worker/children/preload';

const settings = takeHandover();
// The `node` on the PATH may be older than any that we run on.
if (settings && 'getBuiltinModule' in process) awaitTypeScript(settings);
