// Taken now, since tests stub `process.platform`.
export const isWindows = process.platform === 'win32';
export const isLinux = process.platform === 'linux';

/** Whether file systems here take `a` and `A` for one name, as they do unless they were formatted otherwise. */
export const ignoresCase = isWindows || process.platform === 'darwin';
