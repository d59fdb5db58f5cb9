import type { LoadSettings } from '../worker/channel/messages';
import { runProgram } from '../worker/children/run-program';

// The program's own path takes this file's place among the arguments.
const [, settings] = process.argv.splice(1, 2);
void runProgram(process.argv[1]!, JSON.parse(settings!) as LoadSettings);
