// Builds the extension, and prints the path of the .vsix last.
import { pack } from './pack.mjs';

console.log(await pack());
