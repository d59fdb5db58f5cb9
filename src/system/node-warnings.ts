import { wrapCalls, type Unpatch } from './patches';

/** Some of our libraries are ES modules. A few versions of Node warn of the first `require` of one, which no user can help. */
export function hideRequireWarning(): Unpatch | undefined {
  if (!/^(?:22\.12|23\.[0-4])\./.test(process.versions.node)) return undefined;
  return wrapCalls(process, 'emitWarning', (proceed, [warning]) =>
    /is loading ES Module|ES Module in require/.test(String(warning)) ? undefined : proceed(),
  );
}
